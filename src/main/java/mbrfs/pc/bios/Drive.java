package mbrfs.pc.bios;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import mbrfs.codec.Chs;
import mbrfs.codec.Geometry;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;

/** A disk as the BIOS presents it. The guest's writes go no further than an overlay. */
public final class Drive {
  public static final int FIRST_HARD_DISK = 0x80;
  private static final int UNTRANSLATED_HEADS = 16;

  private final int number;
  private final Overlay disk;
  private final Geometry geometry;
  private final long bytes;
  private final long sectors;

  /** A drive of at least {@code leastSectors}, which reads as zeros where the image has ended. */
  public Drive(int number, Disk image, Geometry geometry, long leastSectors) throws IOException {
    this.number = number;
    disk = new Overlay(image);
    bytes = image.size();
    sectors = Math.max(leastSectors, (bytes + image.sectorSize() - 1) / image.sectorSize());
    // A disk smaller than one cylinder gets fewer heads, which moves no sector.
    long tracks = Math.max(UNTRANSLATED_HEADS, sectors / geometry.sectorsPerTrack());
    this.geometry =
        new Geometry((int) Math.min(geometry.heads(), tracks), geometry.sectorsPerTrack());
  }

  public int number() {
    return number;
  }

  public boolean isFloppy() {
    return number < FIRST_HARD_DISK;
  }

  public Geometry geometry() {
    return geometry;
  }

  public int sectorSize() {
    return disk.sectorSize();
  }

  public long sectors() {
    return sectors;
  }

  int sectorsPerCylinder() {
    return geometry.heads() * geometry.sectorsPerTrack();
  }

  /** The whole ones. Even the smallest hard disk is given two, as in QEMU. */
  int cylinders() {
    long whole = Math.max(isFloppy() ? 1 : 2, sectors / sectorsPerCylinder());
    return (int) Math.min(Chs.LAST_CYLINDER + 1, whole);
  }

  /** A hard disk's last cylinder is kept back, for diagnostics. */
  int cylindersOffered() {
    return isFloppy() ? cylinders() : cylinders() - 1;
  }

  /**
   * Whether CHS gets to a cylinder. One that is cut short is out of reach, unless the geometry is a
   * translated one: firmware with finer cylinders would reach most of it.
   */
  boolean reaches(int cylinder) {
    return cylinder < cylinders()
        || (isFloppy() || geometry.heads() > UNTRANSLATED_HEADS)
            && (long) cylinder * sectorsPerCylinder() < sectors;
  }

  public Overlay overlay() {
    return disk;
  }

  public byte[] read(long lba, int count) {
    byte[] data = new byte[count * sectorSize()];
    try {
      if (present(lba, data) > 0) {
        disk.read(lba * sectorSize(), ByteBuffer.wrap(data, 0, present(lba, data)));
      }
      return data;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** False means that part of the data lies beyond the image, which no write can lengthen. */
  boolean write(long lba, byte[] data) {
    try {
      if (present(lba, data) > 0) {
        disk.write(lba * sectorSize(), ByteBuffer.wrap(data, 0, present(lba, data)));
      }
      return present(lba, data) == data.length;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private int present(long lba, byte[] data) {
    return (int) Math.max(0, Math.min(data.length, bytes - lba * sectorSize()));
  }
}
