package mbrfs.fs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import mbrfs.disk.Disk;

/** All the signatures in a range, and which of them is the live one. */
public final class Signatures {
  /** One disc may be several of these at once. */
  private static final Set<String> DISC_FORMATS = Set.of("iso9660", "udf", "hfs", "hfsplus");

  private final List<Signature> all = new ArrayList<>();

  /** Those that claim the range for themselves, the likeliest first. */
  private final List<Signature> rivals = new ArrayList<>();

  private Optional<Raid> around = Optional.empty();
  private boolean decided = true;

  private Signatures() {}

  /** For a partition or a whole disk, whose end is known. It takes about 25 small reads. */
  public static Signatures in(Disk disk, long offset, long length) throws IOException {
    Window range = Window.of(disk, offset, length);
    List<Signature> found = Probes.atStart(range);
    found.removeIf(signature -> signature.is(ZfsProbe.NAME) || signature.is("LUKS"));
    ContainerProbes.luksWithBackup(range).ifPresent(luks -> found.add(0, luks));
    ZfsProbe.anywhere(range).ifPresent(found::add);
    // The end of a disk is also that of its last partition.
    return weigh(range, found, Raid.atEnd(range, offset > 0));
  }

  /** Leaves out RAID superblocks at the end, which may rightly lie around anything. */
  public static List<Signature> atStart(Disk disk, long offset, long length) throws IOException {
    return Probes.atStart(Window.of(disk, offset, length));
  }

  static Signatures startingAt(Disk disk, long offset, long length) throws IOException {
    Window range = Window.of(disk, offset, length);
    List<Signature> found = Probes.atStart(range);
    // What fits is the content whether or not a RAID lies around it.
    boolean fits = found.size() == 1 && found.get(0).bytes() <= range.length();
    boolean endsEarly = offset + range.length() < disk.size();
    return weigh(range, found, fits ? Optional.empty() : Raid.atEnd(range, endsEarly));
  }

  private static Signatures weigh(Window range, List<Signature> found, Optional<Raid> raid)
      throws IOException {
    Signatures result = new Signatures();
    result.all.addAll(found);
    result.rank(found);
    if (raid.isPresent()) {
      result.all.add(raid.get().signature());
      result.place(raid.get(), range.length());
    }
    return result;
  }

  private void rank(List<Signature> found) throws IOException {
    List<Signature> broken = new ArrayList<>();
    for (Signature signature : found) {
      (found.size() == 1 || signature.seemsIntact() ? rivals : broken).add(signature);
    }
    decided = atOddsWithFirst(rivals).isEmpty();
    if (rivals.isEmpty()) {
      decided = false;
      rivals.addAll(broken);
    } else {
      // No system takes an NTFS boot sector without its MFT for a volume.
      broken.stream().filter(signature -> !signature.is("ntfs")).forEach(rivals::add);
    }
  }

  private void place(Raid raid, long length) {
    long inner = rivals.isEmpty() ? 0 : rivals.get(0).bytes();
    if (inner > raid.position() && inner <= length) {
      // Made on the bare member, before the array or after it.
      rivals.add(raid.signature());
      decided = false;
    } else if (rivals.isEmpty() || (!raid.mirror() && inner > length)) {
      // The first member of a striped array starts as the array does.
      rivals.clear();
      rivals.add(raid.signature());
    } else {
      around = Optional.of(raid);
    }
  }

  private static List<Signature> atOddsWithFirst(List<Signature> ranked) {
    return ranked.stream()
        .skip(1)
        .filter(other -> !isDisc(other) || !isDisc(ranked.get(0)))
        .toList();
  }

  private static boolean isDisc(Signature signature) {
    return DISC_FORMATS.contains(signature.fileSystem().name());
  }

  public List<Signature> all() {
    return List.copyOf(all);
  }

  /** The one in use, or the likeliest where that is not {@link #isDecided decided}. */
  public Optional<Signature> live() {
    return rivals.stream().findFirst();
  }

  /** What {@link FileSystem#at} gives. */
  public Optional<FileSystem> content() {
    return live().map(Signature::fileSystem);
  }

  /** The content, unless a rival may as well be the one in use. */
  public Optional<FileSystem> certainContent() {
    return decided ? content() : Optional.empty();
  }

  /** An md superblock at the end, where the content is that of its array. blkid names this. */
  public Optional<FileSystem> wrapper() {
    return around.map(raid -> raid.signature().fileSystem());
  }

  /** Those that cannot be in use together with the live one. */
  public List<Signature> leftovers() {
    return atOddsWithFirst(rivals);
  }

  /** Whether evidence shows the leftovers to be the dead ones. */
  public boolean isDecided() {
    return decided;
  }
}
