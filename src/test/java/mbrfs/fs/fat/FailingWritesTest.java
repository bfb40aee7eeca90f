package mbrfs.fs.fat;

import static mbrfs.fs.fat.FatImage.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import mbrfs.disk.Disk;
import mbrfs.disk.Overlay;
import mbrfs.disk.Patch;
import mbrfs.fs.WritableFile;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fails each write of each operation in turn: once, and for good as a kill does. */
class FailingWritesTest {
  private interface Change {
    void make(FatVolume volume) throws IOException;
  }

  /**
   * {@code names} are those that it is about. {@code twoNames} may stand for one file meanwhile.
   */
  private record Case(String names, boolean twoNames, Change change) {}

  /** What fsck.fat says of lost clusters, and of what only sums up or repeats the FAT. */
  private static final String HARMLESS =
      "FATs differ but appear to be intact.*|  Using first FAT.*|Reclaimed \\d+ unused"
          + " cluster.*|Free cluster summary wrong.*|  Auto-(correcting|deleting).*|Leaving"
          + " filesystem unchanged.*|Orphaned long file name part.*";

  /** What it says under the name of a file whose size was about to change. */
  private static final String OWN_LENGTH =
      "/BIG.BIN|  File size is \\d+ bytes, cluster chain length is > .*|  Truncating file to.*";

  private static final String LONG =
      "a name that is long enough to lie in two clusters ".repeat(4) + "x";

  private static final List<Case> CASES =
      List.of(
          new Case("dir/" + LONG, false, volume -> volume.createFile(path("dir/" + LONG))),
          new Case("new folder", false, volume -> volume.createFolder(path("new folder"))),
          new Case("big.bin", false, volume -> write(volume, "big.bin", 5000)),
          new Case("empty", false, volume -> write(volume, "empty", 700)),
          new Case("big.bin", false, volume -> truncate(volume, 9000)),
          new Case("big.bin", false, volume -> truncate(volume, 600)),
          new Case("big.bin", false, volume -> truncate(volume, 0)),
          new Case("big.bin", false, volume -> volume.remove(path("big.bin"))),
          new Case("other/" + LONG, false, volume -> volume.remove(path("other/" + LONG))),
          new Case("void", false, volume -> volume.remove(path("void"))),
          move("big.bin", "BIG.IMG", false),
          move("big.bin", "dir/one", false),
          move("big.bin", "a longer name", true),
          move("big.bin", "dir/" + LONG, true),
          move("dir", "other/dir", true),
          move("dir", "void", true));

  @TempDir Path directory;

  private static Case move(String from, String to, boolean twoNames) {
    return new Case(from + "|" + to, twoNames, volume -> volume.rename(path(from), path(to)));
  }

  private static void write(FatVolume volume, String name, long offset) throws IOException {
    try (WritableFile file = volume.open(path(name))) {
      file.write(offset, ByteBuffer.wrap(noise(3000)));
    }
  }

  private static void truncate(FatVolume volume, long size) throws IOException {
    try (WritableFile file = volume.open(path("big.bin"))) {
      file.truncate(size);
    }
  }

  private static byte[] noise(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 16, 32})
  void onlyTheFileInHandAndLostClustersAreAtStake(int bits) throws IOException {
    try (FatImage image = new FatImage(directory, bits)) {
      populate(FatVolume.open(image.disk));
      Map<String, String> before = image.byMtools("fat.img");
      for (Case each : CASES) {
        Failing whole = new Failing(new Overlay(image.disk), Integer.MAX_VALUE, false);
        each.change.make(FatVolume.open(whole));
        Map<String, String> after = FatImage.in(FatVolume.open(whole), "");
        assertThat(after).as(each.names).isNotEqualTo(before);
        for (int write = 0; write < whole.writes; write++) {
          failOnce(image, each, write, before, after);
          kill(image, each, write, before, after);
        }
      }
    }
  }

  private static void populate(FatVolume volume) throws IOException {
    for (String folder : List.of("dir", "other", "void")) {
      volume.createFolder(path(folder));
    }
    FatImage.put(volume, "big.bin", noise(2000));
    FatImage.put(volume, "dir/one", noise(1500));
    FatImage.put(volume, "dir/the second file", noise(10));
    FatImage.put(volume, "other/" + LONG, noise(900));
    FatImage.put(volume, "empty", noise(0));
    write(volume, "big.bin", 2000);
  }

  /** It is taken back, and the same volume then does it right. */
  private static void failOnce(
      FatImage image, Case each, int write, Map<String, String> before, Map<String, String> after)
      throws IOException {
    Failing disk = new Failing(new Overlay(image.disk), write, true);
    FatVolume volume = FatVolume.open(disk);
    assertThatThrownBy(() -> each.change.make(volume)).hasMessage("failed");
    assertThat(FatImage.in(volume, "")).isEqualTo(before);
    List<Patch> patches = apply(disk, image);
    assertThat(image.complaints()).as("%s, write %d", each.names, write).isEmpty();
    revert(patches, image);
    Overlay again = disk.overlay;
    each.change.make(volume);
    assertThat(FatImage.in(FatVolume.open(again), "")).isEqualTo(after);
  }

  private static void kill(
      FatImage image, Case each, int write, Map<String, String> before, Map<String, String> after)
      throws IOException {
    Failing disk = new Failing(new Overlay(image.disk), write, false);
    assertThatThrownBy(() -> each.change.make(FatVolume.open(disk))).hasMessage("failed");
    List<Patch> patches = apply(disk, image);
    String where = each.names + ", write " + write;
    if (!each.twoNames) {
      assertThat(image.complaints())
          .as(where)
          .allMatch(line -> line.matches(HARMLESS + "|" + OWN_LENGTH));
    }
    image.shell.ok(
        "cp fat.img mended.img; fsck.fat -a mended.img || fsck.fat -a mended.img || true; fsck.fat"
            + " -n mended.img");
    Map<String, String> mended = image.byMtools("mended.img");
    Map<String, String> others = new TreeMap<>(before);
    others.keySet().removeIf(name -> name.matches("(" + each.names + ")(/.*)?"));
    assertThat(mended).as(where).containsAllEntriesOf(others);
    if (each.twoNames) {
      assertThat(mended.values()).as(where).containsAll(before.values());
    } else {
      for (String name : each.names.split("\\|")) {
        assertThat(mended.get(name)).as(where).isIn(before.get(name), after.get(name));
      }
    }
    revert(patches, image);
  }

  private static List<Patch> apply(Failing disk, FatImage image) throws IOException {
    List<Patch> patches = disk.overlay.changes();
    for (Patch patch : patches) {
      patch.applyTo(image.disk);
    }
    return patches;
  }

  private static void revert(List<Patch> patches, FatImage image) throws IOException {
    for (Patch patch : patches) {
      patch.revertOn(image.disk);
    }
  }

  private static final class Failing implements Disk {
    private final Overlay overlay;
    private final int failing;
    private final boolean recovers;
    private int writes;

    Failing(Overlay overlay, int failing, boolean recovers) {
      this.overlay = overlay;
      this.failing = failing;
      this.recovers = recovers;
    }

    @Override
    public long size() throws IOException {
      return overlay.size();
    }

    @Override
    public int sectorSize() {
      return 512;
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      overlay.read(offset, into);
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      int number = writes++;
      if (number == failing || (number > failing && !recovers)) {
        throw new IOException("failed");
      }
      overlay.write(offset, from);
    }
  }
}
