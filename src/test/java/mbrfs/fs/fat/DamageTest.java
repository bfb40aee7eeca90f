package mbrfs.fs.fat;

import static mbrfs.fs.fat.FatImage.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import mbrfs.disk.Overlay;
import mbrfs.disk.Slice;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Volumes that mtools filled and that are then damaged, as fsck.fat confirms. */
class DamageTest {
  @TempDir Path directory;

  private FatImage image;
  private Parts parts;

  @BeforeEach
  void fill() throws IOException {
    image = new FatImage(directory, 16);
    image.shell.ok(
        """
        mkdir -p dir/sub; seq 1000 > first; seq 2000 > second; echo x > 'dir/A long name'
        mcopy -s -i fat.img first second dir ::
        """);
    parts = Parts.of(image.disk);
  }

  @AfterEach
  void close() throws IOException {
    image.close();
  }

  private Item item(String name) throws IOException {
    return new Folders(parts).require(path(name));
  }

  private void link(String name, int index, int next) throws IOException {
    parts.table().set(item(name).entry().cluster() + index, next);
    parts.table().flush();
  }

  private FatVolume requireUnwritable(String cause) throws IOException {
    assertThat(image.complaints()).isNotEmpty();
    Overlay disk = new Overlay(image.disk);
    FatVolume volume = FatVolume.open(disk);
    assertThatThrownBy(() -> volume.createFile(path("new")))
        .hasMessageContainingAll("nothing is written", cause);
    assertThatThrownBy(() -> volume.remove(path("second"))).hasMessageContaining(cause);
    assertThat(disk.bytesHeld()).isZero();
    return volume;
  }

  @ParameterizedTest
  @CsvSource({
    "2, 3, has a loop",
    "2, 0, which is free",
    "2, 60000, the volume does not have",
    "2, 65535, too few clusters",
    "2, 12, more clusters than it can fill"
  })
  void aBadChainFailsItsFileAndNoOther(int index, int next, String cause) throws IOException {
    link("first", index, next);
    FatVolume volume = requireUnwritable(cause);
    assertThatThrownBy(() -> FatImage.read(volume.open(path("first")))).hasMessageContaining(cause);
    assertThat(FatImage.read(volume.open(path("second"))))
        .isEqualTo(Files.readAllBytes(directory.resolve("second")));
  }

  @Test
  void whatLiesBeforeABreakCanBeRead() throws IOException {
    link("first", 2, 60_000);
    ByteBuffer start = ByteBuffer.allocate(1536);
    FatVolume.open(image.disk).open(path("first")).read(0, start);
    assertThat(Files.readAllBytes(directory.resolve("first"))).startsWith(start.array());
  }

  @Test
  void aFileThatHasLostItsSizeIsNotTakenForEmpty() throws IOException {
    item("first").update(item("first").entry().withContent(item("first").entry().cluster(), 0));
    FatVolume volume = requireUnwritable("more clusters");
    assertThatThrownBy(() -> volume.open(path("first"))).hasMessageContaining("more clusters");
  }

  private void requireListingFails(String folder, String cause, String... goodNames)
      throws IOException {
    FatVolume volume = requireUnwritable(cause);
    List<String> names = new ArrayList<>();
    assertThatThrownBy(() -> volume.list(path(folder), names::add)).hasMessageContaining(cause);
    assertThat(names).containsExactlyInAnyOrder(goodNames);
    assertThatThrownBy(() -> volume.find(path((folder.isEmpty() ? "" : folder + "/") + "missing")))
        .hasMessageContaining(cause);
  }

  @Test
  void aFolderThatWasZeroedIsNotTakenForEmpty() throws IOException {
    image.disk.write(parts.regions().offsetOf(item("dir").entry().cluster()), new byte[512]);
    requireListingFails("dir", "wrong entry for . or ..");
  }

  @Test
  void aFolderThatLeadsIntoAnothersChildIsReported() throws IOException {
    Entry sub = item("dir/sub").entry();
    item("dir").update(item("dir").entry().withCluster(sub.cluster()));
    requireListingFails("dir", "wrong entry for . or ..");
  }

  @Test
  void aFolderWithTwoNamesIsReportedUnderEither() throws IOException {
    item("first").update(item("dir").entry().withName(item("first").entry().name()));
    requireUnwritable("shares cluster");
    for (String name : List.of("first", "dir")) {
      assertThatThrownBy(() -> FatVolume.open(image.disk).list(path(name), each -> {}))
          .hasMessageContaining("another name");
    }
  }

  @Test
  void namesBehindAnEndMarkAreMissed() throws IOException {
    image.disk.write(item("second").offset(), new byte[1]);
    requireListingFails("", "behind its end mark", "first");
  }

  @Test
  void aFolderGivesTheNamesBeforeItsBreak() throws IOException {
    link("dir", 0, 60_000);
    requireListingFails("dir", "the volume does not have", "sub", "A long name");
  }

  @Test
  void theRootHasNoDots() throws IOException {
    item("first").update(item("first").entry().withName(ShortName.PARENT));
    requireListingFails("", "impossible name", "second", "dir");
  }

  @Test
  void aRootThatEndsWithinASectorIsNotWritten() throws IOException {
    image.disk.write(17, new byte[] {63});
    assertThat(image.shell.run("fsck.fat -n fat.img 2>&1").out()).contains("integral number");
    assertThatThrownBy(FatVolume.open(image.disk)::requireSound)
        .hasMessageContaining("ends within a sector");
  }

  @Test
  void filesThatShareClustersAreNotWritten() throws IOException {
    item("second").update(item("first").entry().withName(item("second").entry().name()));
    requireUnwritable("shares cluster");
  }

  @Test
  void copiesThatDifferAreNotWritten() throws IOException {
    image.disk.write(parts.regions().tables().get(1) + 200, new byte[] {1});
    requireUnwritable("copies of its FAT differ");
  }

  @Test
  void aFolderInsideItselfEndsTheWalk() throws IOException {
    item("dir/sub").update(item("dir/sub").entry().withCluster(item("dir").entry().cluster()));
    FatVolume volume = requireUnwritable("sub");
    assertThatThrownBy(() -> volume.find(path("dir/sub"))).hasMessageContaining("another name");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../x", "a\033[2J", "..\0", ".\0", "\0"})
  void anImpossibleNameIsLeftOutAndReported(String name) throws IOException {
    image.disk.write(
        item("dir/A long name").offset() - 31, name.getBytes(StandardCharsets.UTF_16LE));
    FatVolume volume = FatVolume.open(image.disk);
    List<String> names = new ArrayList<>();
    assertThatThrownBy(() -> volume.list(path("dir"), names::add))
        .hasMessageContaining("impossible name")
        .hasMessageNotContaining("\033");
    assertThat(names).containsExactly("sub");
    assertThatThrownBy(volume::requireSound).hasMessageContaining("impossible name");
  }

  @Test
  void aVolumeThatIsCutShortIsReadAsFarAsItGoes() throws IOException {
    long cut = parts.regions().offsetOf(item("second").entry().cluster() + 1);
    FatVolume volume = FatVolume.open(new Slice(image.disk, 0, cut));
    assertThat(FatImage.read(volume.open(path("first")))).hasSize(3893);
    assertThatThrownBy(() -> FatImage.read(volume.open(path("second"))))
        .hasMessageContaining("past the end");
    assertThatThrownBy(volume::requireSound).hasMessageContaining("larger than its partition");
  }

  @Test
  void lostClustersAndAnUncleanShutdownAreLeftAsTheyAre() throws IOException {
    parts.table().makeLast(100);
    parts.table().flush();
    image.disk.write(37, new byte[] {1});
    List<String> before = image.complaints();
    assertThat(String.join("\n", before)).contains("Dirty bit", "Reclaimed 1 unused");
    FatImage.put(FatVolume.open(image.disk), "new", new byte[200_000]);
    assertThat(image.complaints()).isEqualTo(before);
  }
}
