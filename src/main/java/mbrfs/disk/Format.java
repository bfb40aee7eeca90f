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
  LZMA("an lzma", "lzma", unpack("xz")),
  LZIP("an lzip", "lz", unpack("xz")),
  ZIP("a zip", "zip", "unpack it: unzip %1$s -d %3$s"),
  SPLIT_ZIP(
      "a part of a split zip", "zip", "join it with the others: zip -s 0 NAME.zip --out %3$s.zip"),
  TAR("a tar", "tar", extract("tar")),
  SEVEN_ZIP("a 7z", "7z", extract("bsdtar")),
  RAR("a RAR", "rar", extract("bsdtar"));

  private final String title;
  private final String extension;

  /** Takes the file, the raw image to make, and a folder to make. */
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
    return "convert it: mkdir %3$s && ewfexport -u -f raw -t %3$s/disk %1$s && mv %3$s/disk.raw"
        + " %2$s";
  }

  /** In a new folder, as it would replace files that have its entries' names. */
  private static String extract(String program) {
    return "unpack it: mkdir %3$s && " + program + " -xf %1$s -C %3$s";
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
    return remedy.formatted(shellWord(file), unusedName("raw", "img"), unusedFolder());
  }

  /** The command of the remedy alone, which writes to {@code output} if it makes one file. */
  public String command(Path file, String output) {
    return remedy
        .substring(remedy.indexOf(": ") + 2)
        .formatted(shellWord(file), output, unusedFolder());
  }

  private static String unusedFolder() {
    return unusedName("unpacked", "d");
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
