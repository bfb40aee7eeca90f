package mbrfs.table;

import java.util.List;

/** Other ways to write a table down, which people take for a script. */
final class Lookalikes {
  private record Kind(String firstLine, String name, String source) {}

  private static final String DUMP = "sfdisk --dump IMAGE";

  private static final List<Kind> KINDS =
      List.of(
          new Kind("[{\\[].*", "JSON, as in table.json or from sfdisk --json", DUMP),
          new Kind("Disk: .* sectors of .*", "the file layout", "mbrfs cat IMAGE table"),
          new Kind("GPT fdisk .*|Number +Start \\(sector.*", "gdisk's listing", DUMP),
          new Kind("Disk \\S.*: \\d+ sectors, .*", "gdisk's listing", DUMP),
          new Kind("Model: .*|BYT;|Number +Start +End.*", "parted's listing", DUMP),
          new Kind("mklabel .*|mkpart .*", "a command for parted", DUMP),
          new Kind(
              "Disk \\S.*: .*|Units: .*|Disklabel type: .*|Device +(Boot +)?Start.*"
                  + "|\\S*[a-zA-Z]\\S*\\d+ +(\\* +)?\\d+ +\\d+ +\\d+ +[\\d.,]+[BKMGT] .*",
              "fdisk's listing",
              DUMP));

  private Lookalikes() {}

  static void reject(int line, String text) throws TableException {
    for (Kind kind : KINDS) {
      if (text.matches(kind.firstLine)) {
        throw TableException.atLine(
            line, "this is " + kind.name + ", not a script; write what " + kind.source + " prints");
      }
    }
  }
}
