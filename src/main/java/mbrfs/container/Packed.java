package mbrfs.container;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import mbrfs.disk.Format;
import mbrfs.disk.ImageException;
import mbrfs.disk.ImageException.Reason;

/**
 * A compressed file as the user named it, and what there is to say about it.
 *
 * @param entry the image's name in a zip file, and else empty
 */
record Packed(Path name, Format format, String entry, Meter.Factory meters) {
  Meter meter(String doing, long total) {
    return meters.start(doing + " " + name.getFileName(), total);
  }

  /** The command that unpacks it to a raw image. */
  String command() {
    return command(Format.unusedName("raw", "img"));
  }

  private String command(String output) {
    if (entry.isEmpty()) {
      return format.command(name, output);
    }
    // To unzip, a name is a pattern.
    String pattern = entry.replaceAll("[\\\\\\[*?]|^-", "\\\\$0");
    return "unzip -p " + Format.shellWord(name) + " " + Format.shellWord(pattern) + " > " + output;
  }

  ImageException readOnly(String alternative) {
    return new ImageException(
        Reason.NOT_WRITABLE, name + " is compressed; " + alternative + "unpack it: " + command());
  }

  /** Takes what an unpacking threw. */
  ImageException explain(IOException failure) {
    if (failure instanceof ImageException explained) {
      return explained;
    }
    if (failure instanceof SparseCopy.NoRoom) {
      return new ImageException(String.valueOf(failure.getMessage()));
    }
    String how = failure instanceof EOFException ? "it ends too soon" : failure.getMessage();
    return new ImageException(name + " is damaged (" + how + "); download or copy it again");
  }

  /** Throws where what is inside has a format of its own. */
  void requireRaw(Optional<Format> found) throws ImageException {
    if (found.isEmpty()) {
      return;
    }
    Format inner = found.get();
    String output = Format.unusedName("unpacked", inner.extension());
    String command = command(output);
    if (Driver.of(inner).isEmpty() && !CompressedImage.FORMATS.contains(inner)) {
      command += " && " + inner.command(Path.of(output), Format.unusedName("raw", "img"));
    }
    throw new ImageException(
        name + " holds " + inner.title() + ", not a raw disk image; unpack it: " + command);
  }
}
