package mbrfs.boot;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import mbrfs.codec.Bytes;
import mbrfs.codec.Mbr;
import mbrfs.pc.bios.Transfer;
import mbrfs.x86.Memory;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what was read from the disks, to tell where running code came from. It goes by content
 * as well as by address, since code is often read into one place and copied to another.
 */
final class Sectors {
  /** Sectors as they were read to an address. */
  static final class Read {
    final BootDisk disk;
    final long lba;
    final int partition;
    final int address;
    final byte[] data;

    Read(BootDisk disk, long lba, int partition, int address, byte[] data) {
      this.disk = disk;
      this.lba = lba;
      this.partition = partition;
      this.address = address;
      this.data = data;
    }

    boolean covers(int physical) {
      return physical >= address && physical < address + data.length;
    }

    Stage.Origin originAt(int offset) {
      return Stage.Origin.of(disk, lba + offset / disk.drive().sectorSize(), partition);
    }
  }

  private static final int MAX_KEPT = 64;
  private static final int LONGEST_JOINED = 16 << 10;

  /** Boot managers patch a few fields of a boot record before they run it. */
  private static final int MAX_PATCHED_BYTES = 32;

  private static final int SAMPLE = 16;

  private final Memory memory;
  private final Map<Integer, NavigableMap<Long, Integer>> starts = new HashMap<>();
  private final Deque<Read> records = new ArrayDeque<>();
  private final Deque<Read> reads = new ArrayDeque<>();

  /** Addresses looked up since the last read. Code that rewrites itself would repeat the search. */
  private final Set<Integer> looked = new HashSet<>();

  private @Nullable Read running;

  Sectors(Memory memory) {
    this.memory = memory;
  }

  /** A boot sector has been entered: what was read before is of no more interest. */
  void begin(Read record) {
    running = record;
    records.clear();
    reads.clear();
  }

  void add(BootDisk disk, Transfer transfer, byte[] data) {
    looked.clear();
    int address = transfer.address() < 0 ? Memory.SIZE : transfer.address();
    remember(new Read(disk, transfer.lba(), 0, address, data));
    if (!starts.containsKey(disk.name())) {
      starts.put(disk.name(), disk.partitionStarts());
    }
    for (Map.Entry<Long, Integer> start :
        starts
            .get(disk.name())
            .subMap(transfer.lba(), transfer.lba() + transfer.count())
            .entrySet()) {
      int offset = (int) (start.getKey() - transfer.lba()) * disk.drive().sectorSize();
      byte[] sector = Arrays.copyOfRange(data, offset, offset + Mbr.SIZE);
      keep(records, new Read(disk, start.getKey(), start.getValue(), address + offset, sector));
    }
  }

  /** Code that reads a sector at a time would soon push its first ones out, so they are joined. */
  private void remember(Read read) {
    Read last = reads.peekFirst();
    if (last == null
        || last.disk.name() != read.disk.name()
        || last.data.length >= LONGEST_JOINED
        || last.address + last.data.length != read.address
        || last.lba + last.data.length / read.disk.drive().sectorSize() != read.lba) {
      keep(reads, read);
      return;
    }
    byte[] both = Arrays.copyOf(last.data, last.data.length + read.data.length);
    System.arraycopy(read.data, 0, both, last.data.length, read.data.length);
    reads.removeFirst();
    keep(reads, new Read(last.disk, last.lba, 0, last.address, both));
  }

  private static void keep(Deque<Read> kept, Read read) {
    kept.addFirst(read);
    if (kept.size() > MAX_KEPT) {
      kept.removeLast();
    }
  }

  /**
   * The boot record that starts at an address, if one does and it is not the one that is running.
   */
  @Nullable Read recordAt(int physical) {
    Read best = null;
    int fewest = MAX_PATCHED_BYTES + 1;
    for (Read record : records) {
      if (physical == record.address || physical == PowerOn.LOAD_ADDRESS) {
        int differences = differences(record, physical);
        if (differences < fewest
            || differences == fewest
                && physical == record.address
                && best != null
                && best.address != physical) {
          best = record;
          fewest = differences;
        }
      }
    }
    return best != null && running != null && differences(running, physical) < fewest ? null : best;
  }

  private int differences(Read record, int physical) {
    byte[] present = memory.bytes(physical, Mbr.SIZE);
    int count = present[0] == record.data[0] ? 0 : Mbr.SIZE;
    for (int i = 0; i < Mbr.SIZE; i++) {
      count += present[i] == record.data[i] ? 0 : 1;
    }
    return count;
  }

  /** Where the code at an address came from, if from a sector other than the running record. */
  Stage.@Nullable Origin loaderAt(int physical) {
    if (reads.isEmpty() || running == null || !looked.add(physical)) {
      return null;
    }
    byte[] sample = memory.bytes(physical, SAMPLE);
    for (Read read : reads) {
      int offset = physical - read.address;
      if (read.covers(physical)
          && read.data[offset] == sample[0]
          && isAt(read.data, offset, sample)) {
        return unlessRunning(read.originAt(offset), running);
      }
    }
    if (indexOf(running.data, sample) >= 0) {
      return null;
    }
    for (Read read : reads) {
      int offset = indexOf(read.data, sample);
      if (offset >= 0) {
        return unlessRunning(read.originAt(offset), running);
      }
    }
    return null;
  }

  private static Stage.@Nullable Origin unlessRunning(Stage.Origin origin, Read running) {
    return origin.lba() == running.lba && origin.disk() == running.disk.name() ? null : origin;
  }

  private static boolean isAt(byte[] data, int offset, byte[] sample) {
    int length = Math.min(sample.length, data.length - offset);
    return Arrays.equals(data, offset, offset + length, sample, 0, length);
  }

  static int indexOf(byte[] data, byte[] sample) {
    for (int offset = 0; offset <= data.length - sample.length; offset++) {
      if (data[offset] == sample[0] && isAt(data, offset, sample)) {
        return offset;
      }
    }
    return -1;
  }

  /** Whether the running record starts at an address and has no code, as partitioning leaves it. */
  boolean isBlankRecordAt(int physical) {
    return running != null
        && running.address == physical
        && Bytes.of(running.data).slice(0, Mbr.BOOTSTRAP_SIZE).isZero();
  }

  /** Whether a recent read, or the running record, lies at an address. */
  boolean wasLoaded(int physical) {
    for (Read read : reads) {
      if (read.covers(physical)) {
        return true;
      }
    }
    return running != null && running.covers(physical);
  }
}
