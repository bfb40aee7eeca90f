package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.codec.Mbr;

/** Every format that is known by its start. A new one is one entry here. */
final class Probes {
  private interface Probe {
    Optional<Signature> in(Window range) throws IOException;
  }

  /** Where nothing tells which is live, the earlier wins. As in blkid, containers lead. */
  private static final List<Probe> ALL =
      List.of(
          Raid::atStart,
          ContainerProbes::luks,
          ContainerProbes::lvm,
          ContainerProbes::ubi,
          WindowsProbes::bootSector,
          LinuxProbes::xfs,
          ReadOnlyProbes::squashfs,
          ReadOnlyProbes::cramfs,
          LinuxProbes::ubifs,
          AppleProbes::apfs,
          ExtProbe::in,
          LinuxProbes::f2fs,
          ReadOnlyProbes::erofs,
          UnixProbes::minix,
          LinuxProbes::swap,
          UdfProbe::in,
          IsoProbe::in,
          AppleProbes::hfsPlus,
          AppleProbes::hfs,
          ReiserProbe::in,
          UnixProbes::jfs,
          UnixProbes::ufs,
          BtrfsProbe::in,
          ZfsProbe::atStart);

  private Probes() {}

  static List<Signature> atStart(Window range) throws IOException {
    List<Signature> found = new ArrayList<>();
    if (range.length() >= Mbr.SIZE) {
      for (Probe probe : ALL) {
        probe.in(range).ifPresent(found::add);
      }
    }
    return found;
  }
}
