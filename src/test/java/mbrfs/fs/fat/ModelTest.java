package mbrfs.fs.fat;

import static mbrfs.fs.fat.FatImage.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.fs.WritableFile;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random operations on a volume and on a folder of the host, which must come to the same. */
class ModelTest {
  private interface Action {
    void run() throws IOException;
  }

  private static final int STEPS = Integer.getInteger("mbrfs.modelSteps", 400);
  private static final List<String> NAMES =
      List.of(
          "a",
          "kernel.bin",
          "README",
          "Mixed.Txt",
          ".hidden",
          "two.dots.tar",
          "exactly13char",
          "a long name 1.conf",
          "a long name 2.conf",
          "grüße.txt",
          "日本語",
          "+,;=[]",
          "n".repeat(200));

  @TempDir Path directory;

  private final Random random = new Random(Long.getLong("mbrfs.seed", 1));
  private final Set<Problem> refusals = EnumSet.noneOf(Problem.class);
  private final Map<WritableFile, RandomAccessFile> open = new LinkedHashMap<>();
  private FatVolume volume;
  private Path host;

  @ParameterizedTest
  @ValueSource(ints = {12, 16, 32})
  void itStaysCleanAndEqualToTheModel(int bits) throws IOException {
    host = Files.createDirectory(directory.resolve("host"));
    try (FatImage image = new FatImage(directory, bits)) {
      volume = FatVolume.open(image.disk);
      for (int step = 0; step < STEPS; step++) {
        step();
        assertThat(image.complaints()).as("step %d", step).isEmpty();
        assertThat(FatImage.in(volume, "")).as("step %d", step).isEqualTo(FatImage.onHost(host));
        for (Map.Entry<WritableFile, RandomAccessFile> pair : open.entrySet()) {
          byte[] expected = new byte[(int) pair.getValue().length()];
          pair.getValue().getChannel().read(ByteBuffer.wrap(expected), 0);
          assertThat(FatImage.read(pair.getKey())).as("step %d", step).isEqualTo(expected);
        }
        if (step % 50 == 49) {
          assertThat(image.byMtools("fat.img")).isEqualTo(FatImage.onHost(host));
        }
      }
      while (!open.isEmpty()) {
        closeOne();
      }
    }
    assertThat(refusals).contains(Problem.FULL, Problem.EXISTS, Problem.NOT_EMPTY);
  }

  private void step() throws IOException {
    String old = existing();
    String fresh = (existingFolder() + "/" + pick(NAMES)).replaceFirst("^/", "");
    switch (random.nextInt(12)) {
      case 0, 1 -> both(() -> volume.createFile(path(fresh)), () -> Files.createFile(at(fresh)));
      case 2 ->
          both(() -> volume.createFolder(path(fresh)), () -> Files.createDirectory(at(fresh)));
      case 3 -> both(() -> volume.remove(anyCase(old)), () -> Files.delete(at(old)));
      case 4, 5 -> {
        String to = random.nextInt(3) == 0 ? existing() : fresh;
        both(
            () -> volume.rename(anyCase(old), path(to)),
            () -> Files.move(at(old), at(to), StandardCopyOption.ATOMIC_MOVE));
      }
      case 6 -> assertThat(volume.refresh(false)).isTrue();
      default -> useFile(old);
    }
  }

  private void useFile(String name) throws IOException {
    if (Files.isRegularFile(at(name))) {
      open.put(volume.open(anyCase(name)), new RandomAccessFile(at(name).toFile(), "rw"));
    }
    if (open.isEmpty()) {
      return;
    }
    WritableFile file = pick(List.copyOf(open.keySet()));
    RandomAccessFile model = open.get(file);
    long offset = random.nextBoolean() ? model.length() : random.nextLong(model.length() + 3000);
    if (random.nextInt(4) == 0) {
      long size = random.nextInt(4) == 0 ? 0 : offset;
      both(() -> file.truncate(size), () -> model.setLength(size));
    } else {
      byte[] bytes = new byte[1 + random.nextInt(random.nextInt(4) == 0 ? 150_000 : 1500)];
      random.nextBytes(bytes);
      ByteBuffer from = ByteBuffer.wrap(bytes);
      both(() -> file.write(offset, from), () -> model.getChannel().write(from.flip(), offset));
    }
    if (open.size() > 3) {
      closeOne();
    }
  }

  private void closeOne() throws IOException {
    WritableFile file = open.keySet().iterator().next();
    file.close();
    open.remove(file).close();
  }

  /** The host refuses what the volume does, but for a lack of space. */
  private void both(Action onVolume, Action onHost) throws IOException {
    try {
      onVolume.run();
    } catch (VolumeException e) {
      refusals.add(e.problem());
      assertThat(e.problem()).as(e.getMessage()).isNotIn(Problem.DAMAGED, Problem.STALE);
      if (e.problem() != Problem.FULL) {
        assertThatThrownBy(onHost::run, e.getMessage()).isInstanceOf(IOException.class);
      }
      return;
    }
    onHost.run();
  }

  private List<String> anyCase(String name) {
    return path(random.nextBoolean() ? name : name.replace('a', 'A').replace('ü', 'Ü'));
  }

  private String existing() throws IOException {
    List<String> names = List.copyOf(FatImage.onHost(host).keySet());
    return names.isEmpty() ? "missing" : pick(names);
  }

  private String existingFolder() throws IOException {
    List<String> folders = new ArrayList<>(List.of(""));
    FatImage.onHost(host)
        .forEach(
            (name, content) -> {
              if (content.equals(FatImage.FOLDER) && name.length() < 300) {
                folders.add(name);
              }
            });
    return pick(folders);
  }

  private Path at(String name) {
    return host.resolve(name);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
