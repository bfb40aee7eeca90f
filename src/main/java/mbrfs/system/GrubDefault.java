package mbrfs.system;

import java.util.ArrayList;
import java.util.List;

/**
 * GRUB's variable {@code default}: a number, a title or an id, and behind a {@code >} the same for
 * a submenu.
 */
record GrubDefault(String value) {
  static final int UNKNOWN = -1;

  /**
   * The index of the entry that starts.
   *
   * @param heads the words of each {@code menuentry} or {@code submenu} line
   * @param counted how many of the first are surely in the menu
   */
  int among(List<List<String>> heads, int counted) {
    String wanted = value.split(">", 2)[0];
    if (wanted.contains("$") || value.contains(">>")) {
      return UNKNOWN;
    }
    boolean isNumber = wanted.matches("\\d{1,6}");
    if (isNumber && Integer.parseInt(wanted) < counted) {
      return Integer.parseInt(wanted);
    }
    for (int i = 0; i < heads.size() && !isNumber && !wanted.isEmpty(); i++) {
      List<String> names = names(heads.get(i));
      if (names.contains(wanted)) {
        return i;
      }
      if (names.stream().anyMatch(name -> name.contains("$"))) {
        return UNKNOWN;
      }
    }
    // GRUB takes the first where nothing fits.
    return counted == 0 || (isNumber && counted < heads.size()) ? UNKNOWN : 0;
  }

  /** What the chosen submenu starts. */
  String inSubmenu() {
    return value.contains(">") ? value.substring(value.indexOf('>') + 1) : "0";
  }

  private static List<String> names(List<String> head) {
    List<String> names = new ArrayList<>();
    for (int i = 1; i < head.size(); i++) {
      String before = head.get(i - 1);
      if (i == 1 || before.equals("--id") || before.equals("${menuentry_id_option}")) {
        names.add(head.get(i));
      } else if (head.get(i).startsWith("--id=")) {
        names.add(head.get(i).substring("--id=".length()));
      }
    }
    return names;
  }
}
