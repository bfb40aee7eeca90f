package mbrfs.tree;

import java.io.IOException;
import mbrfs.disk.Disk;
import mbrfs.table.PartitionTable;
import mbrfs.table.ScriptWriter;
import mbrfs.table.TableException;

/** What a text that is written to {@code table} does. */
final class TableScript implements ImageTarget.Meaning {
  private final ImageTarget.Meaning script = GptGuard.around(ScriptWriter::apply);

  @Override
  public void apply(Disk overlay, String text) throws IOException {
    script.apply(overlay, text);
  }

  @Override
  public void begin(Disk overlay, String text) throws IOException {
    try {
      script.apply(overlay, text);
    } catch (TableException | Refusal asItStands) {
      try {
        script.apply(overlay, ScriptWriter.atBest(PartitionTable.read(overlay), text));
      } catch (TableException | Refusal atBest) {
        throw asItStands;
      }
    }
  }
}
