package mbrfs.disk;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** A kind of file that wraps a disk, and the command that gets the disk out of it. */
public enum Format {
  QCOW("a qcow", "qcow", convert("qcow")),
  QCOW2("a qcow2", "qcow2", convert("qcow2")),
  QED("a QED", "qed", convert("qed")),
  VMDK("a VMDK", "vmdk", convert("vmdk")),
  VHD("a dynamic VHD", "vhd", convert("vpc")),
  VHDX("a VHDX", "vhdx", convert("vhdx")),
  VDI("a VDI", "vdi", convert("vdi")),
  PARALLELS("a Parallels", "hds", convert("parallels")),
  ANDROID_SPARSE("an Android sparse", "simg", "convert it: simg2img %1$s %2$s"),
  E01("an E01", "E01", export()),
  EX01("an Ex01", "Ex01", export()),
  DMG("a DMG", "dmg", "convert it: dmg2img -i %1$s -o %2$s"),
  GZIP("a gzip", "gz", unpack("gzip")),
  XZ("an xz", "xz", unpack("xz")),
  ZSTD("a zstd", "zst", unpack("zstd --long=31")),
  BZIP2("a bzip2", "bz2", unpack("bzip2")),
  LZ4("an lz4", "lz4", unpack("lz4")),
  ZIP("a zip", "zip", "unpack it: unzip %1$s"),
  TAR("a tar", "tar", "unpack it: tar -xf %1$s"),
  SEVEN_ZIP("a 7z", "7z", "unpack it: bsdtar -xf %1$s"),
  RAR("a RAR", "rar", "unpack it: bsdtar -xf %1$s");

  private final String title;
  private final String extension;

  /** Takes the file and the raw image to make. */
  private final String remedy;

  Format(String title, String extension, String remedy) {
    this.title = title;
    this.extension = extension;
    this.remedy = remedy;
  }

  private static String convert(String driver) {
    return "convert it: qemu-img convert -f " + driver + " -O raw %1$s %2$s";
  }

  /** Not by standard output, where ewfexport puts a line of its own behind the disk. */
  private static String export() {
    return "convert it: ewfexport -u -f raw -t %2$s %1$s && mv %2$s.raw %2$s";
  }

  private static String unpack(String program) {
    return "unpack it: " + program + " -dc %1$s > %2$s";
  }

  /** Such as "an xz file". */
  public String title() {
    return title + " file";
  }

  public String extension() {
    return extension;
  }

  /** Such as "unpack it: xz -dc disk.xz > raw.img". */
  public String remedy(Path file) {
    return remedy.formatted(shellWord(file), unusedName("raw", "img"));
  }

  /** The command of the remedy alone, which writes to {@code output} if it makes one file. */
  public String command(Path file, String output) {
    return remedy.substring(remedy.indexOf(": ") + 2).formatted(shellWord(file), output);
  }

  /** A name for the output of an advised command, which must not overwrite anything. */
  public static String unusedName(String stem, String extension) {
    String name = stem + "." + extension;
    for (int number = 2; Files.exists(Path.of(name), LinkOption.NOFOLLOW_LINKS); number++) {
      name = stem + number + "." + extension;
    }
    return name;
  }

  /** A path as an argument that no program takes for an option, a protocol or a host. */
  public static String shellWord(Path path) {
    String name = path.toString();
    return shellWord(name.matches("(?s)(-|[^/]*:).*") ? "./" + name : name);
  }

  public static String shellWord(String word) {
    return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
