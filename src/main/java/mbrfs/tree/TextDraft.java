package mbrfs.tree;

import java.io.IOException;
import java.util.Arrays;
import mbrfs.tree.Refusal.Reason;

/** Writes to a text file, which may bring its text at once, by lines, by blocks or by bytes. */
final class TextDraft implements Draft {
  /** What the text is. */
  enum Form {
    /**
     * One value, as in sysfs: appending sets it, and an open file may be sent one after another.
     */
    VALUE,
    /** A value that cannot be taken back. It acts at its line's end, or else at close. */
    ORDER,
    /** Options, which replace the earlier ones however the file was opened. */
    OPTIONS,
    /** Lines, to which appending adds. */
    DOCUMENT
  }

  /** Room for the dump of the longest table, in UTF-16. */
  static final int MAX_BYTES = 64 * 1024;

  private static final int BLOCK = 512;

  private final Form form;
  private final Content content;
  private final TextTarget target;
  private final boolean appends;
  private byte[] bytes = new byte[0];
  private boolean startsEmpty;
  private boolean started;
  private boolean unsaved;
  private boolean wholeValue;

  /** The file offset at which the text begins. */
  private long origin;

  TextDraft(Form form, Content content, TextTarget target, Access access) {
    this.form = form;
    this.content = content;
    this.target = target;
    this.appends = access == Access.APPEND;
    this.startsEmpty = access == Access.REPLACE;
  }

  @Override
  public byte[] view() throws IOException {
    if (unsaved) {
      return bytes;
    }
    return startsEmpty && !started ? new byte[0] : content.get();
  }

  @Override
  public void write(long offset, byte[] piece) throws IOException {
    long at = position(offset);
    if (at > MAX_BYTES - piece.length) {
      throw new Refusal(Reason.TOO_BIG, "it takes at most 64 KiB of text; check what was sent");
    }
    bytes = Arrays.copyOf(bytes, Math.max(bytes.length, (int) at + piece.length));
    System.arraycopy(piece, 0, bytes, (int) at, piece.length);
    started = true;
    unsaved = true;
    String text = TypedText.decode(bytes);
    boolean judged = !mayContinue(text, piece);
    if (judged) {
      target.check(text);
    }
    wholeValue = form == Form.VALUE && (text.endsWith("\n") || (judged && piece.length > 1));
    // Not left to close, whose errors shells ignore, since the work itself may fail.
    if (form == Form.ORDER && text.endsWith("\n")) {
      save();
    }
  }

  /** Of a script or of options, more lines may follow, and half of them would do something else. */
  @Override
  public boolean isWhole() {
    return wholeValue;
  }

  /** Where in the text a write lands, which may be the start of a new one. */
  private long position(long offset) throws IOException {
    if (awaitsNextValue() || (!appends && (offset == 0 || offset < origin))) {
      if (!unsaved) {
        target.settle();
      }
      bytes = new byte[0];
      origin = offset;
    } else if (!started && !startsEmpty) {
      boolean editsOld = form == Form.DOCUMENT || (form == Form.VALUE && !appends);
      bytes = editsOld ? content.get() : bytes;
      origin = editsOld ? 0 : offset;
    }
    // The kernel appends at the size of the text as it reads back, which is not what was sent.
    return appends ? bytes.length : offset - origin;
  }

  private boolean awaitsNextValue() {
    boolean complete =
        form == Form.ORDER || (form == Form.VALUE && TypedText.decode(bytes).endsWith("\n"));
    return complete && started && !unsaved;
  }

  /**
   * Whether the writer may have stopped in the middle of a word, as buffered output and {@code dd
   * bs=1} do. Such text is judged when more comes, or at close.
   */
  private boolean mayContinue(String text, byte[] piece) {
    if (text.endsWith("\n")) {
      return false;
    }
    if (piece.length != 1) {
      return text.isBlank() || piece.length % BLOCK == 0;
    }
    // A lone first character is more likely a whole value, unless it begins a byte-order mark.
    return (form != Form.VALUE && form != Form.ORDER) || bytes.length > 1 || piece[0] <= ' ';
  }

  @Override
  public void truncate(long size) throws IOException {
    if (!started) {
      startsEmpty |= size == 0;
    } else if (size > origin && size - origin < bytes.length) {
      bytes = Arrays.copyOf(bytes, (int) (size - origin));
      unsaved = true;
    }
  }

  @Override
  public void save() throws IOException {
    if (unsaved) {
      target.apply(TypedText.decode(bytes));
      unsaved = false;
    }
  }

  @Override
  public void undo() throws IOException {
    unsaved = false;
    target.undo();
  }
}
