package mbrfs.container;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mbrfs.container.Header.Extent;
import mbrfs.disk.Disk;
import mbrfs.disk.ImageException;

/**
 * Reads a VMDK's descriptor or sparse header. QEMU finds the extents for itself, so a line that it
 * might take otherwise than we do is refused. So is an extent that it would silently leave out.
 */
final class VmdkHeader {
  private static final int MAX_DESCRIPTOR = 1 << 20;
  private static final int PARENT_SEARCH = 20 * 512;
  private static final String PARENT = "parentFileNameHint";
  private static final Pattern PARENT_NAME = Pattern.compile(PARENT + "=\"([^\"]*)\"");
  private static final Pattern HARMLESS = Pattern.compile("(?s)|#.*|[\\w.-]+\\s*=.*");
  private static final Pattern EXTENT =
      Pattern.compile(
          "RW\\s+0*([1-9]\\d{0,14})\\s+(FLAT|VMFS|SPARSE|VMFSSPARSE|SESPARSE)"
              + "\\s+\"([^\"\\r]{1,511})\"(?:\\s+(\\d{1,15}))?");

  private VmdkHeader() {}

  static Header read(Path path, Disk file) throws IOException {
    String magic = Header.text(file, 0, 4);
    if (magic.equals("KDMV") || magic.equals("COWD")) {
      return new Header(
          parent(path, file, 512), "", "", List.of(), isWritableSparse(path, file), false);
    }
    List<Extent> extents = new ArrayList<>();
    for (String line : Header.text(file, 0, MAX_DESCRIPTOR).split("\n", -1)) {
      Matcher extent = EXTENT.matcher(line.strip());
      if (extent.matches()) {
        long start = extent.group(4) == null ? 0 : Long.parseLong(extent.group(4));
        long end = (start + Long.parseLong(extent.group(1))) * 512;
        extents.add(new Extent(extent.group(3), extent.group(2).endsWith("SPARSE"), end));
      } else if (!HARMLESS.matcher(line.strip()).matches()) {
        String shown = line.substring(0, Math.min(line.length(), 80)).strip();
        throw unsupported(path, "the line '" + shown + "'");
      }
    }
    return new Header(parent(path, file, 0), "", "", extents, true, false);
  }

  /** Throws for a sparse file that only leads to further files. */
  static boolean isWritableSparse(Path path, Disk file) throws IOException {
    if (!Header.text(file, 0, 4).equals("KDMV")) {
      return true;
    }
    ByteBuffer fields = Header.bytes(file, 0, 80).order(ByteOrder.LITTLE_ENDIAN);
    if (fields.getLong(12) == 0) {
      throw unsupported(path, "a sparse header without a capacity");
    }
    // A streamOptimized file's grains are compressed, and cannot be written again.
    return fields.getShort(77) == 0;
  }

  private static String parent(Path path, Disk file, int descriptor) throws IOException {
    String text = Header.text(file, descriptor, PARENT_SEARCH);
    int at = text.indexOf(PARENT);
    if (at < 0) {
      return "";
    }
    Matcher name = PARENT_NAME.matcher(text).region(at, text.length());
    if (!name.lookingAt()) {
      throw unsupported(path, "a " + PARENT + " of an unusual form");
    }
    return name.group(1);
  }

  private static ImageException unsupported(Path path, String what) {
    return new ImageException(
        (path + " is a VMDK with " + what + ", which is not supported; export the disk as one file")
            + " from the program that made it");
  }
}
