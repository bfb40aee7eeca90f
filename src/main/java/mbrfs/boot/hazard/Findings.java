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
  private String sector = "";

  Findings(Cpu cpu) {
    this.cpu = cpu;
  }

  /** From now on, blames that stage. A sector that runs again is not reported again. */
  void blame(int number, String sectorName) {
    stage = number;
    sector = sectorName;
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
    add(subject, new Hazard(kind, stage, cpu.instructions(), culprit, what, kind.isError()));
  }

  /** Reports a case of an error that has done no harm on this machine. */
  void warn(HazardKind kind, String what) {
    add("", new Hazard(kind, stage, cpu.instructions(), site(), what, false));
  }

  private void add(String subject, Hazard hazard) {
    HazardKind kind = hazard.kind();
    if (seen.add(sector + kind + subject)
        && seen.add(sector + kind + "@" + hazard.site().location())) {
      hazards.add(hazard);
    }
  }

  /** Notes the first thing that depends on the entry's CS. That alone does not make it a hazard. */
  void suspectEntry(String what) {
    if (entryDependence == null) {
      entryDependence =
          new Hazard(HazardKind.ASSUMES_CS, stage, cpu.instructions(), site(), what, false);
    }
  }

  List<Hazard> hazards() {
    return hazards;
  }

  @Nullable Hazard entryDependence() {
    for (Hazard hazard : hazards) {
      if (hazard.kind() == HazardKind.ASSUMES_CS) {
        return null;
      }
    }
    return entryDependence;
  }
}
