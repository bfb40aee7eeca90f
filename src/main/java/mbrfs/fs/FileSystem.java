package mbrfs.fs;

import java.io.IOException;
import java.util.Optional;
import mbrfs.codec.Bpb;
import mbrfs.disk.Disk;

/**
 * What a range of a disk is formatted as.
 *
 * @param name the word for people, such as fat16
 * @param label blkid's, made printable, or empty
 * @param uuid as blkid spells it, or empty
 */
public record FileSystem(String name, Family family, String label, String uuid, Optional<Bpb> bpb) {
  /** File systems that share their partition types. */
  public enum Family {
    FAT(0x0c),
    NTFS(0x07),
    LINUX(0x83),
    SWAP(0x82),
    /** Found under all kinds of types, like those below. */
    ISO(-1),
    CONTAINER(-1),
    OTHER(-1);

    private final int usualType;

    Family(int usualType) {
      this.usualType = usualType;
    }

    /** Below 0 where there is none. */
    public int usualType() {
      return usualType;
    }
  }

  FileSystem(String name, Family family, String label, String uuid) {
    this(name, family, label, uuid, Optional.empty());
  }

  /**
   * What starts at {@code offset}: of several the live one, and of a mirror's member what the
   * mirror holds. The length may reach beyond its end. A miss takes six small reads.
   */
  public static Optional<FileSystem> at(Disk disk, long offset, long length) throws IOException {
    return Signatures.startingAt(disk, offset, length).content();
  }

  /** What blkid gives as TYPE. */
  public String type() {
    return switch (name) {
      case "fat12", "fat16", "fat32" -> "vfat";
      case "LUKS" -> "crypto_LUKS";
      case "LVM" -> "LVM2_member";
      case "md RAID" -> "linux_raid_member";
      case "ZFS" -> "zfs_member";
      default -> name;
    };
  }

  public boolean isExt() {
    return name.startsWith("ext");
  }

  /** The name, and the label if there is one. */
  public String description() {
    return label.isEmpty() ? name : name + " \"" + label + "\"";
  }
}
