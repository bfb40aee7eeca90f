package mbrfs.pc;

import java.util.ArrayDeque;
import java.util.Deque;
import mbrfs.x86.Stateful;
import mbrfs.x86.Unsupported;

/** The keyboard at the end of its cable: the bytes that it has to send, and its commands. */
final class Keyboard implements Stateful {
  private static final int ACKNOWLEDGE = 0xfa;
  private static final int RESEND = 0xfe;
  private static final int SET_LIGHTS = 0xed;
  private static final int SELECT_SET = 0xf0;
  private static final int SET_RATE = 0xf3;
  private static final int MAX_REPLIES = 16;

  /** The numbers of the scan code sets, as the controller translates them. */
  private static final int[] TRANSLATED_SETS = {0, 0x43, 0x41, 0x3f};

  /** Long enough for code that looks every other timer tick, and too short to repeat. */
  private static final long HOLD = 150 * Clock.MILLISECOND;

  /** The time that a byte takes on the cable, in which a handler can read the last one again. */
  private static final long GAP = Clock.MILLISECOND;

  private final Deque<Integer> replies = new ArrayDeque<>();
  private final Deque<Integer> presses = new ArrayDeque<>();
  private final Deque<Integer> releases = new ArrayDeque<>();
  private boolean staysDown;
  private boolean scans = true;
  private int scanCodeSet = 2;
  private int awaitingData;
  private int lastSent = ACKNOWLEDGE;
  @Incidental private long cableFreeAt;
  @Incidental private long releaseAt;

  /** Lets go of what is down, and presses a key. A modifier alone stays down until the next. */
  void press(Key key, boolean translated) {
    if (scanCodeSet != (translated ? 2 : 1)) {
      throw new Unsupported("scan codes other than those of set 1");
    }
    presses.addAll(releases);
    presses.addAll(key.pressCodes());
    releases.clear();
    releases.addAll(key.releaseCodes());
    staysDown = key.isModifier();
  }

  /** Whether a key's press has yet to be sent. */
  boolean isPressing() {
    return !presses.isEmpty();
  }

  boolean hasReply() {
    return !replies.isEmpty();
  }

  /** When it has its next byte ready. */
  long nextByte() {
    if (hasReply()) {
      return 0;
    }
    if (scans && isPressing()) {
      return cableFreeAt;
    }
    return scans && !staysDown && !releases.isEmpty()
        ? Math.max(cableFreeAt, releaseAt)
        : Clock.NEVER;
  }

  int send(long now) {
    releaseAt = isPressing() ? now + HOLD : releaseAt;
    lastSent = (hasReply() ? replies : isPressing() ? presses : releases).remove();
    return lastSent;
  }

  /** The controller can take another byte. */
  void freeCable(long now) {
    cableFreeAt = now + GAP;
  }

  void receive(int value, boolean translated) {
    int command = awaitingData;
    awaitingData = 0;
    switch (command) {
      case 0 -> obey(value, translated);
      case SELECT_SET -> selectSet(value, translated);
      // No light is seen, and no key is held for long enough to repeat.
      default -> reply(ACKNOWLEDGE);
    }
  }

  private void obey(int command, boolean translated) {
    replies.clear();
    switch (command) {
      case 0xee -> reply(command);
      case SET_LIGHTS, SELECT_SET, SET_RATE -> {
        awaitingData = command;
        reply(ACKNOWLEDGE);
      }
      case 0xf2 -> reply(ACKNOWLEDGE, 0xab, translated ? 0x41 : 0x83);
      case 0xf4, 0xf5, 0xf6 -> {
        scans = command != 0xf5;
        reply(ACKNOWLEDGE);
      }
      case 0xf7, 0xf8, 0xf9, 0xfa, 0xfb, 0xfc, 0xfd ->
          throw new Unsupported("the keyboard's commands for scan code set 3");
      case RESEND -> reply(lastSent);
      case 0xff -> {
        scans = true;
        scanCodeSet = 2;
        reply(ACKNOWLEDGE, 0xaa);
      }
      default -> reply(RESEND);
    }
  }

  /** Zero asks which set is in use. */
  private void selectSet(int set, boolean translated) {
    if (set == 0) {
      reply(ACKNOWLEDGE, translated ? TRANSLATED_SETS[scanCodeSet] : scanCodeSet);
    } else if (set < TRANSLATED_SETS.length) {
      scanCodeSet = set;
      reply(ACKNOWLEDGE);
    } else {
      reply(RESEND);
    }
  }

  private void reply(int... bytes) {
    for (int i = 0; i < bytes.length && replies.size() < MAX_REPLIES; i++) {
      replies.add(bytes[i]);
    }
  }
}
