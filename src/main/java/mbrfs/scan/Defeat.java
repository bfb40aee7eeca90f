package mbrfs.scan;

/**
 * Why a find is not in the script.
 *
 * @param reason what the winner is or does
 */
record Defeat(Find winner, Find loser, String reason, Kind kind) {
  /** The surest first. */
  enum Kind {
    /** The loser is taken for a file in the winner. */
    CONTENT,
    SURE,
    /** The loser may as well be the one that was in use last. */
    GUESS
  }
}
