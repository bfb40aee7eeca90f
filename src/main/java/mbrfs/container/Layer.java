package mbrfs.container;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mbrfs.disk.Containers;
import mbrfs.disk.Disk;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;

/**
 * A virtual disk's file, of which every named file was admitted, down to the last backing file.
 *
 * @param options the chain in QEMU's JSON, so that QEMU neither guesses a format nor looks for a
 *     backing or data file
 * @param parts the other files that its writes go to
 * @param files all that are read
 */
record Layer(
    Driver driver,
    String options,
    List<Path> parts,
    List<Path> files,
    boolean isWritable,
    boolean isResizable) {
  private static final int MAX_DEPTH = 200;

  static Layer read(Image file, Driver driver, boolean allowOutsideFiles) throws IOException {
    Boundary boundary = new Boundary(file.path().resolveSibling(""), allowOutsideFiles);
    return read(file.path(), file, driver, boundary, new ArrayList<>(List.of(file.path())));
  }

  private static Layer read(Path path, Disk file, Driver driver, Boundary boundary, List<Path> seen)
      throws IOException {
    Header header = Header.read(path, driver, file);
    long dataLength = Wholeness.require(path, driver, file);
    String options = "{\"driver\":\"" + driver.word() + "\",\"file\":" + fileOptions(path);
    List<Path> parts = new ArrayList<>();
    if (!header.dataFile().isEmpty()) {
      parts.add(boundary.admit(path, "data file", header.dataFile()));
      try (Image data = Image.openContainer(parts.get(0), false)) {
        Wholeness.requireLength(parts.get(0), data, dataLength);
      }
      options += ",\"data-file\":" + fileOptions(parts.get(0));
    }
    boolean writable = header.isWritable();
    for (Header.Extent extent : header.extents()) {
      Path part = boundary.admit(path, "extent", extent.name());
      parts.add(part);
      try (Image stretch = Image.openContainer(part, false)) {
        if (extent.isSparse()) {
          writable &= VmdkHeader.isWritableSparse(part, stretch);
          Wholeness.require(part, Driver.VMDK, stretch);
        } else {
          Wholeness.requireLength(part, stretch, extent.end());
        }
      }
    }
    List<Path> files = new ArrayList<>(parts);
    files.add(path);
    String below = "null";
    if (!header.backing().isEmpty()) {
      Layer backing = backing(path, header, boundary, seen);
      files.addAll(backing.files());
      below = backing.options();
    }
    options += ",\"backing\":" + below + "}";
    return new Layer(driver, options, parts, files, writable, header.isResizable());
  }

  private static Layer backing(Path owner, Header header, Boundary boundary, List<Path> seen)
      throws IOException {
    Path path = boundary.admit(owner, "backing file", header.backing());
    if (seen.contains(path.toRealPath())) {
      throw new ImageException(
          "the backing files of " + seen.get(0) + " form a loop; mend it with qemu-img rebase -u");
    }
    if (seen.size() > MAX_DEPTH) {
      throw new ImageException(
          (seen.get(0) + " has more than " + MAX_DEPTH + " backing files;")
              + " merge some with qemu-img commit");
    }
    seen.add(path.toRealPath());
    try (Image file = Image.openContainer(path, false)) {
      Optional<Driver> driver =
          header.backingFormat().isEmpty()
              ? Containers.formatOf(file).map(Driver::of).orElse(Optional.of(Driver.RAW))
              : Driver.named(header.backingFormat());
      if (driver.isEmpty()) {
        throw new ImageException(
            (owner + " has the backing file " + path + ", whose format is not supported; if you")
                + " trust the image, make a raw copy of it with qemu-img convert");
      }
      return read(path, file, driver.get(), boundary, seen);
    }
  }

  /** What QEMU's programs take in place of a file name. */
  String argument() {
    return "json:" + options;
  }

  private static String fileOptions(Path path) throws IOException {
    StringBuilder json = new StringBuilder("{\"driver\":\"");
    json.append(Boundary.isDevice(path) ? "host_device" : "file").append("\",\"filename\":\"");
    for (char c : path.toString().toCharArray()) {
      boolean plain = c >= ' ' && c < 0x7f && c != '"' && c != '\\';
      json.append(plain ? String.valueOf(c) : String.format("\\u%04x", (int) c));
    }
    return json.append("\"}").toString();
  }
}
