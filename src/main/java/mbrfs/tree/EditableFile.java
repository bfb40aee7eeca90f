package mbrfs.tree;

import java.io.IOException;
import java.util.Optional;
import mbrfs.tree.TextDraft.Form;

/** A small file whose writes are gathered in a {@link Draft} and applied in one step. */
record EditableFile(LiveImage image, Content content, Drafts drafts) implements Node {
  /** Starts the draft of one open file. */
  interface Drafts {
    Draft start(Transaction transaction, Access access) throws IOException;
  }

  /** One whose text edits the image. */
  static EditableFile text(
      LiveImage image, Form form, Content.Text text, ImageTarget.Meaning meaning) {
    Content content = Content.of(text);
    return new EditableFile(
        image,
        content,
        (edit, access) -> new TextDraft(form, content, new ImageTarget(edit, meaning), access));
  }

  /** One whose value is an order that cannot be taken back. */
  static EditableFile order(LiveImage image, Content.Text text, FinalTarget target) {
    Content content = Content.of(text);
    return new EditableFile(
        image, content, (edit, access) -> new TextDraft(Form.ORDER, content, target, access));
  }

  @Override
  public long size() throws IOException {
    return content.get().length;
  }

  @Override
  public Optional<Refusal> writeProtection() {
    return image.writeProtection();
  }

  @Override
  public Handle open(Access access) throws IOException {
    return access == Access.READ
        ? new Snapshot(content)
        : new DraftHandle(drafts.start(new Transaction(image), access));
  }
}
