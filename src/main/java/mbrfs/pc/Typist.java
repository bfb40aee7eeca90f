package mbrfs.pc;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mbrfs.x86.Flags;
import mbrfs.x86.Location;
import org.jspecify.annotations.Nullable;

/**
 * Decides when each of the given keys is typed: once the guest waits for one. A look or two at the
 * keyboard is not yet waiting, and neither is emptying its buffer, however often.
 */
public final class Typist {
  /** The ways by which a key reaches the guest. */
  enum Channel {
    KEYBOARD,
    SERIAL
  }

  private static final int BIOS_PATIENCE = 3;

  /** Reading the buffer's pointers is also how code empties it. */
  private static final int BUFFER_PATIENCE = 32;

  /** Code that empties a buffer is through with that sooner, however often it looks. */
  private static final long SHORTEST_WAIT = 20 * Clock.MILLISECOND;

  private static final int MOST_LOOKS_UNTRIED = 1024;
  private static final int MOST_KEYS_TRIED = 8;
  private static final int PORT_SURCHARGE = 20;

  /** An interrupt handler cannot look for a key, so it gets them at a typist's pace. */
  private static final long PACE = 500 * Clock.MILLISECOND;

  /** One that works meanwhile would spend its budget at that pace. */
  private static final long PACE_IN_INSTRUCTIONS = 8_000_000;

  private static final int LAST_SCAN_CODE = 0x53;

  /** Code that has thrown keys away or left them in the buffer for so long is not going to stop. */
  private static final long FORBEARANCE = 10 * Clock.SECOND;

  private final Machine machine;
  private final Deque<Key> keys = new ArrayDeque<>();
  private boolean typesAhead;
  private boolean polled;
  private long lastProgress;
  private long lastOffer;
  private long instructionsAtOffer;
  private long firstMiss;
  private @Nullable Key sentToSerial;
  private int bufferLooks;
  private long misses;
  private long lastMiss;
  private @Nullable Channel missed;
  private Location wantedAt = new Location(0, 0);
  private long nextTriedLook;
  private int looksUntried;
  private long flushingSince;

  Typist(Machine machine) {
    this.machine = machine;
  }

  /** With {@code ahead}, a key is there at the first look. */
  public void give(List<Key> toType, boolean ahead) {
    keys.addAll(toType);
    typesAhead = ahead;
  }

  public int keysLeft() {
    return keys.size();
  }

  public boolean wasPolled() {
    return polled;
  }

  public boolean typesAhead() {
    return typesAhead;
  }

  /** The guest looks at the pointers of the BIOS's buffer, and finds it empty. */
  public @Nullable Key poll() {
    bufferLooks += machine.inTrial ? 0 : 1;
    return typesAhead || bufferLooks >= BUFFER_PATIENCE && persists()
        ? await()
        : miss(Channel.KEYBOARD);
  }

  /** The guest asks the BIOS whether there is a key. The test says which it would throw away. */
  public @Nullable Key poll(Predicate<Key> isDiscarded) {
    if (typesAhead) {
      return await();
    }
    if (!machine.position().equals(wantedAt) && !machine.inTrial) {
      nextTriedLook = 0;
      looksUntried = 0;
    }
    if (machine.inTrial
        || keys.isEmpty()
        || misses + 1 < Math.max(BIOS_PATIENCE, nextTriedLook)
        || !persists()
        || machine.keyboard.isTyping()) {
      return miss(Channel.KEYBOARD);
    }
    flushingSince = looksUntried == 0 ? machine.clock.time() : flushingSince;
    if (machine.clock.time() - flushingSince >= FORBEARANCE
        || !keys.stream().distinct().limit(MOST_KEYS_TRIED).allMatch(isDiscarded)) {
      return await();
    }
    looksUntried = Math.min(2 * looksUntried + 1, MOST_LOOKS_UNTRIED);
    nextTriedLook = misses + 1 + looksUntried;
    return miss(Channel.KEYBOARD);
  }

  /** The guest looks whether Shift, Ctrl or Alt is down. */
  public @Nullable Key pollModifier() {
    machine.seen.keyMissed = Channel.KEYBOARD;
    wantedAt = machine.inTrial || misses > 0 ? wantedAt : machine.position();
    return !keys.isEmpty() && keys.getFirst().isModifier() ? await() : null;
  }

  /** The guest will not go on without a key from the keyboard. */
  public @Nullable Key await() {
    return take(Channel.KEYBOARD);
  }

  /** The guest will not go on without a character from the serial port. */
  public void awaitSerial() {
    type(Channel.SERIAL);
  }

  /** The guest keeps reading the status of a device that has nothing for it. */
  void portPolled(Channel channel) {
    machine.cpu.charge(PORT_SURCHARGE);
    if (typesAhead || !machine.inTrial && misses >= BIOS_PATIENCE && persists()) {
      type(channel);
    } else {
      miss(channel);
    }
  }

  private boolean persists() {
    return misses > 0 && machine.clock.time() - firstMiss >= SHORTEST_WAIT;
  }

  private boolean type(Channel channel) {
    Key key = take(channel);
    if (key != null && channel == Channel.SERIAL) {
      machine.serial.type(key);
      sentToSerial = key;
    } else if (key != null) {
      machine.keyboard.press(key);
    }
    return key != null;
  }

  private @Nullable Key take(Channel channel) {
    sentToSerial = machine.inTrial || machine.serial.hasInput() ? sentToSerial : null;
    // The guest only looked at the serial port's status, and wants the key from the keyboard.
    if (channel == Channel.KEYBOARD && sentToSerial != null && machine.serial.hasInput()) {
      machine.irreversible();
      machine.serial.withdraw();
      keys.addFirst(sentToSerial);
      sentToSerial = null;
    }
    if (keys.isEmpty() || machine.keyboard.isTyping() || machine.serial.hasInput()) {
      return miss(channel);
    }
    machine.progress();
    machine.allowance.extend(PACE);
    return keys.remove();
  }

  private @Nullable Key miss(Channel channel) {
    machine.seen.keyMissed = channel;
    machine.seen.looks++;
    if (!machine.inTrial) {
      polled = true;
      firstMiss = misses++ == 0 ? machine.clock.time() : firstMiss;
      missed = channel;
      lastMiss = machine.clock.time();
      wantedAt = machine.position();
      machine.pauses.waiting(lastMiss);
    }
    return null;
  }

  /** Types for a guest that takes keys by an interrupt, if it is time. */
  void offer() {
    long now = machine.clock.time();
    if (keys.isEmpty()
        || now < lastOffer + PACE
            && machine.cpu.instructions() < instructionsAtOffer + PACE_IN_INSTRUCTIONS
        || machine.keyboard.isTyping()) {
      return;
    }
    lastOffer = now;
    instructionsAtOffer = machine.cpu.instructions();
    if (machine.serial.interruptsOnInput() && !machine.serial.hasInput()) {
      type(Channel.SERIAL);
      return;
    }
    KeyRoute route = routeOf(keys.stream());
    if (route == KeyRoute.HANDLER
        || route == KeyRoute.HANDLER_AND_BUFFER && now - lastProgress >= FORBEARANCE) {
      type(Channel.KEYBOARD);
    }
  }

  /** Types for a guest that is otherwise stuck, if a key can get to it at all. */
  boolean typeAsLastResort(@Nullable Channel lookedAt, boolean still) {
    if (keys.isEmpty() && !machine.serial.hasInput()) {
      return false;
    } else if (lookedAt != null) {
      return type(lookedAt);
    } else if (machine.serial.interruptsOnInput()) {
      return type(Channel.SERIAL);
    }
    KeyRoute route = routeOf(keys.stream());
    return (route != KeyRoute.NONE && route != KeyRoute.BUFFER
            || still && KeyRoute.movesOn(machine))
        && type(Channel.KEYBOARD);
  }

  /** A handler may want just one of the keys, and then those before it have to come too. */
  private KeyRoute routeOf(Stream<Key> candidates) {
    return candidates
        .distinct()
        .map(key -> KeyRoute.of(machine, key))
        .filter(route -> route != KeyRoute.BUFFER)
        .findFirst()
        .orElse(KeyRoute.BUFFER);
  }

  /** Whether an interrupt handler of the guest's would take a key. */
  boolean isListenedTo() {
    KeyRoute route =
        routeOf(
            IntStream.rangeClosed(1, LAST_SCAN_CODE)
                .mapToObj(code -> new Key(code, 0))
                .filter(key -> key.character() != 0 || key.isFunctionKey()));
    return route == KeyRoute.HANDLER
        || route == KeyRoute.HANDLER_AND_BUFFER
        || machine.serial.interruptsOnInput() && machine.cpu.flags.has(Flags.INTERRUPT);
  }

  /** Whether a key was typed that has not got to the guest. */
  boolean isCutOff() {
    return machine.keyboard.isTyping();
  }

  long misses() {
    return misses;
  }

  @Nullable Channel missedWithin(long duration) {
    return machine.clock.time() - lastMiss <= duration ? missed : null;
  }

  Location wantedAt() {
    return wantedAt;
  }

  void progress() {
    lastProgress = machine.clock.time();
    lastOffer = lastProgress;
    instructionsAtOffer = machine.cpu.instructions();
    misses = 0;
    missed = null;
    bufferLooks = 0;
    nextTriedLook = 0;
    looksUntried = 0;
  }
}
