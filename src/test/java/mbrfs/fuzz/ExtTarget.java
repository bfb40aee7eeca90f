package mbrfs.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import mbrfs.codec.Names;
import mbrfs.disk.Disk;
import mbrfs.fs.FileInfo;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeException.Problem;
import mbrfs.fs.VolumeFile;
import mbrfs.fs.ext.ExtVolume;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Shell;

/**
 * The input picks a small ext volume, and then patches it: three bytes choose among the words that
 * a walk of the healthy volume reads, and the fourth is the new byte. A walk must then end, reach
 * no folder twice, and fail only with a reason.
 */
public final class ExtTarget {
  private static final int PIECE = 20_000;
  private static final List<Sample> SAMPLES = samples();

  private ExtTarget() {}

  /** A volume, and the offsets of those four-byte words of it that are worth patching. */
  private record Sample(byte[] bytes, int[] words) {}

  /** Notes what is read, but for file data, which alone goes to direct buffers. */
  private record Watched(Disk disk, BitSet seen) implements Disk {
    @Override
    public long size() throws IOException {
      return disk.size();
    }

    @Override
    public int sectorSize() {
      return disk.sectorSize();
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
      if (!into.isDirect()) {
        seen.set((int) offset / 4, ((int) offset + into.remaining()) / 4);
      }
      disk.read(offset, into);
    }

    @Override
    public void write(long offset, ByteBuffer from) {
      throw new AssertionError("the reader wrote");
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    Sample sample = SAMPLES.get((input[0] & 0xff) % SAMPLES.size());
    byte[] bytes = sample.bytes().clone();
    for (ByteBuffer patches = ByteBuffer.wrap(input).position(1); patches.remaining() >= 4; ) {
      int patch = patches.getInt();
      int word = sample.words()[(patch >>> 10) % sample.words().length];
      bytes[word + (patch >> 8 & 3)] = (byte) patch;
    }
    Disk disk = new MemoryDisk(bytes);
    ExtVolume.needsReplay(disk);
    for (VolumeException refusal : new Walk(disk).refusals) {
      assertThat(refusal.problem()).as("%s", refusal).isIn(Problem.DAMAGED, Problem.UNSUPPORTED);
      assertThat(refusal.getMessage()).contains("; ").hasLineCount(1);
    }
  }

  private static final class Walk {
    final List<VolumeException> refusals = new ArrayList<>();

    private static final ByteBuffer BUFFER = ByteBuffer.allocateDirect(PIECE);
    private final Set<Long> folders = new HashSet<>();

    Walk(Disk disk) throws IOException {
      try {
        Volume volume = ExtVolume.open(disk);
        assertThat(volume.space().freeBlocks()).isBetween(0L, volume.space().blocks());
        visit(volume, List.of());
      } catch (VolumeException e) {
        refusals.add(e);
      }
    }

    private void visit(Volume volume, List<String> path) throws IOException {
      List<String> names = new ArrayList<>();
      try {
        FileInfo info = volume.find(path).orElseThrow();
        switch (info.kind()) {
          case FILE -> read(volume.open(path), info.size());
          case LINK -> assertThat(volume.linkTarget(path)).isNotEmpty().doesNotContain("\0");
          case FOLDER -> {
            assertThat(folders.add(info.id())).as("a first visit to %s", path).isTrue();
            assertThat(volume.refresh(false)).isTrue();
            volume.list(path, names::add);
          }
        }
      } catch (VolumeException e) {
        refusals.add(e);
      }
      assertThat(names).doesNotHaveDuplicates().allMatch(Names::isOneStep);
      for (String name : names) {
        visit(volume, Stream.concat(path.stream(), Stream.of(name)).toList());
      }
    }

    /** A size may be terabytes of holes, so only the start, the middle and the end are read. */
    private static void read(VolumeFile file, long size) throws IOException {
      for (long offset : new long[] {0, size / 2, Math.max(0, size - 100)}) {
        file.read(offset, BUFFER.clear());
        assertThat(BUFFER.position()).isEqualTo(Math.min(PIECE, size - offset));
      }
    }
  }

  private static List<Sample> samples() {
    try {
      Path directory = Files.createTempDirectory("mbrfs-fuzz");
      Shell shell = new Shell(directory);
      try {
        shell.ok(
            """
            mkdir -p tree/{a/b/c,many}; cd tree
            seq 4000 > a/file; seq 35 > a/b/small; echo text > a/b/c/tiny; ln a/file twin
            for n in {0..5} 40 9000; do echo $n | dd of=islands bs=8192 seek=$n status=none; done
            touch $(printf 'many/%060d ' {1..20})
            ln -s a/file fast; ln -s "$(printf %080d 1)" slow; mkfifo fifo
            find . -exec touch -h -d 2020-01-01 {} +
            """);
        List<Sample> samples = new ArrayList<>();
        for (String options :
            List.of(
                "-t ext2 -I 128",
                "-t ext4 -O ^metadata_csum",
                "-t ext4 -O ^metadata_csum,inline_data,meta_bg,large_dir -g 256",
                "-t ext4 -O ^metadata_csum,bigalloc,sparse_super2 -C 2048",
                "-t ext4 -O inline_data")) {
          samples.add(sample(shell, options));
        }
        return samples;
      } finally {
        shell.ok("rm -r \"$PWD\"");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The UUID, the hash seed and the clock are fixed, so that an input means the same each run. */
  private static Sample sample(Shell shell, String options) throws IOException {
    shell.ok(
        """
        export E2FSPROGS_FAKE_TIME=1600000000 E2FSCK_TIME=1600000000
        id=01234567-89ab-cdef-0123-456789abcdef
        rm -f ext.img
        mke2fs -q %s -O ^has_journal,^resize_inode -b 1024 -N 48 -U $id -E hash_seed=$id -d tree ext.img 512K
        e2fsck -fyD ext.img || (($? == 1))
        seq -f 'sif <%%g> ctime 20200101' 12 48 | debugfs -w -f - ext.img
        seq -f 'sif <%%g> atime 20200101' 12 48 | debugfs -w -f - ext.img
        """
            .formatted(options));
    byte[] bytes = Files.readAllBytes(shell.directory().resolve("ext.img"));
    BitSet seen = new BitSet();
    assertThat(new Walk(new Watched(new MemoryDisk(bytes), seen)).refusals).isEmpty();
    // Most of what is read is padding. Words in use, and their neighbours, are what counts.
    ByteBuffer view = ByteBuffer.wrap(bytes);
    int[] words =
        seen.stream()
            .map(word -> word * 4)
            .filter(at -> view.getLong(at - 4) != 0 && view.getInt(at) != 0x30303030)
            .toArray();
    return new Sample(bytes, words);
  }
}
