package mbrfs.boot.hazard;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import mbrfs.x86.Cpu;
import mbrfs.x86.Site;
import org.jspecify.annotations.Nullable;

/** The hazards so far, each once, and the instruction that is to blame for the next. */
final class Findings {
  private final Cpu cpu;
  private final List<Hazard> hazards = new ArrayList<>();
  private final Set<String> seen = new HashSet<>();
  private @Nullable Hazard entryDependence;
  private @Nullable Site site;
  private int stage;

  Findings(Cpu cpu) {
    this.cpu = cpu;
  }

  void beginStage(int number) {
    stage = number;
  }

  void at(@Nullable Site running) {
    site = running;
  }

  /** The guest's latest instruction. */
  Site site() {
    return Objects.requireNonNull(site);
  }

  void report(HazardKind kind, String what) {
    report(kind, "", site(), what);
  }

  /** Reports a hazard, unless one of that kind has been reported about that subject. */
  void report(HazardKind kind, String subject, Site culprit, String what) {
    if (seen.add(stage + kind.name() + subject)
        && seen.add(stage + kind.name() + "@" + culprit.location())) {
      hazards.add(new Hazard(kind, stage, cpu.instructions(), culprit, what));
    }
  }

  /** Notes the first thing that depends on the entry's CS. That alone does not make it a hazard. */
  void suspectEntry(String what) {
    if (entryDependence == null) {
      entryDependence = new Hazard(HazardKind.ASSUMES_CS, stage, cpu.instructions(), site(), what);
    }
  }

  List<Hazard> hazards() {
    return hazards;
  }

  @Nullable Hazard entryDependence() {
    return entryDependence;
  }
}
