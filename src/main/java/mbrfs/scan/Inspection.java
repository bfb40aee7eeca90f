package mbrfs.scan;

import static mbrfs.check.VolumeStart.peek;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.check.VolumeStart;
import mbrfs.codec.Bpb;
import mbrfs.codec.Bytes;
import mbrfs.disk.Disk;
import mbrfs.fs.FileSystem;
import mbrfs.fs.Signature;
import mbrfs.fs.Signatures;
import mbrfs.fs.ext.ExtOutline;
import mbrfs.scan.Find.Health;

/** Looks how much of a file system is still in place. */
final class Inspection {
  private static final String ROOT = "root folder";

  private final Disk disk;
  private final VolumeStart volume;
  private final long start;
  private final List<String> seen = new ArrayList<>();
  private final List<String> gone = new ArrayList<>();
  private Health health = Health.WHOLE;

  private Inspection(Disk disk, VolumeStart volume) {
    this.disk = disk;
    this.volume = volume;
    this.start = volume.extent().start() * disk.sectorSize();
  }

  /** {@code seenAt} is the byte at which it starts, or that of the backup that showed it. */
  static Find of(Disk disk, VolumeStart volume, long seenAt, boolean byBackup) throws IOException {
    return new Inspection(disk, volume).run(seenAt, byBackup);
  }

  private Find run(long seenAt, boolean byBackup) throws IOException {
    FileSystem content = volume.content();
    long header = content.isExt() && !byBackup ? seenAt + ExtOutline.SUPERBLOCK : seenAt;
    Optional<ExtOutline> ext = content.isExt() ? ExtOutline.at(disk, header) : Optional.empty();
    String kind = "header";
    boolean knowsStart = false;
    if (ext.isPresent()) {
      kind = "superblock";
      weigh(ext.get());
    } else if (content.bpb().isPresent()) {
      kind = "boot sector";
      Bpb bpb = content.bpb().get();
      weigh(bpb, header);
      knowsStart = bpb.hiddenSectors() > 0 && bpb.hiddenSectors() == start / bpb.bytesPerSector();
    } else if (!byBackup) {
      header = weighSignature();
    }
    seen.add(0, byBackup ? "backup " + kind + " in sector " + seenAt / disk.sectorSize() : kind);
    String cure = ext.map(Inspection::cure).orElse("");
    String evidence =
        String.join(", ", seen)
            + (knowsStart ? "; it gives this start itself" : "")
            + (gone.isEmpty() ? "" : "; overwritten: " + String.join(", ", gone))
            + (byBackup ? "; its first " + kind + " is gone" + cure : "");
    return new Find(volume, header, byBackup, health, knowsStart, ext, evidence);
  }

  private static String cure(ExtOutline ext) {
    return " (mend the partition with e2fsck -b " + ext.block() + " -B " + ext.blockSize() + ")";
  }

  private void lacks(String what, Health left) {
    gone.add(what);
    health = left.compareTo(health) > 0 ? left : health;
  }

  /** Returns the byte at which its magic lies, which may be far into it. */
  private long weighSignature() throws IOException {
    for (Signature signature : Signatures.atStart(disk, start, disk.size() - start)) {
      if (signature.fileSystem().name().equals(volume.content().name())) {
        if (volume.extent().end() <= disk.sectors() && !signature.seemsIntact()) {
          lacks("what that points to", Health.DEAD);
        }
        return start + signature.magics().get(0).offset();
      }
    }
    return start;
  }

  private void weigh(ExtOutline ext) throws IOException {
    if (ext.hasRoot()) {
      seen.add(ROOT);
    } else {
      lacks(ROOT, Health.DEAD);
    }
    ExtOutline.Backups backups = ext.backups();
    int missing = backups.sought() - backups.present();
    if (missing > 0) {
      lacks(missing + " of " + backups.sought() + " backup superblocks", Health.DAMAGED);
    } else if (backups.present() > 0 && !ext.isBackup()) {
      seen.add("backup superblocks");
    }
  }

  private void weigh(Bpb bpb, long header) throws IOException {
    Bytes head = peek(disk, header);
    Ledger ledger = Ledger.of(bpb, disk, start, header);
    seen.add(bpb.family() == Bpb.Family.NTFS ? "MFT" : "FAT");
    if (ledger instanceof FatLedger fat) {
      weigh(fat, bpb, head);
    } else if (bpb.family() == Bpb.Family.NTFS) {
      long backup = start + VolumeStart.backupDistance(bpb, head);
      if (disk.contains(backup, head.length()) && !peek(disk, backup).has(3, "NTFS")) {
        lacks("backup boot sector", Health.DAMAGED);
      }
    }
    if (ledger.lacksRoot()) {
      lacks(ROOT, Health.DEAD);
    }
  }

  private void weigh(FatLedger fat, Bpb bpb, Bytes head) throws IOException {
    if (fat.isGarbled()) {
      lacks("part of the FAT", Health.DEAD);
    }
    long halfOfFats = (fat.geometry().root() - fat.geometry().table()) / 2;
    if (head.u8(16) == 2 && !VolumeStart.hasIndex(bpb, head, disk, start + halfOfFats)) {
      lacks("second FAT", Health.DAMAGED);
    }
    if (!fat.lacksRoot() && fat.lacksFolder()) {
      lacks("a folder", Health.DAMAGED);
    }
  }
}
