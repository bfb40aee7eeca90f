package mbrfs.boot;

import static mbrfs.x86.Reg.AX;
import static mbrfs.x86.Reg.BP;
import static mbrfs.x86.Reg.BX;
import static mbrfs.x86.Reg.CX;
import static mbrfs.x86.Reg.DI;
import static mbrfs.x86.Reg.DL;
import static mbrfs.x86.Reg.DX;
import static mbrfs.x86.Reg.SI;
import static mbrfs.x86.Reg.SP;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import mbrfs.boot.hazard.Hazard;
import mbrfs.pc.Clock;
import mbrfs.pc.Hex;
import mbrfs.pc.bios.Transfer;
import mbrfs.x86.Reg;
import mbrfs.x86.Registers;
import mbrfs.x86.Seg;

/** The report for people: the story of the boot, what it showed, and last how it ended. */
final class Report {
  private static final int WIDTH = 88;
  private static final int MAX_SERIAL_LINES = 20;
  private static final String INDENT = "   ";

  private final Run run;
  private final List<String> lines = new ArrayList<>();

  private Report(Run run) {
    this.run = run;
  }

  static String of(Run run) {
    Report report = new Report(run);
    for (int i = 0; i < run.stages().size(); i++) {
      report.stage(i + 1, run.stages().get(i));
    }
    report.kernel();
    report.output();
    report.hazards();
    report.notes();
    report.ending();
    return Words.file(report.lines);
  }

  private void stage(int number, Stage stage) {
    if (stage.kind == Stage.Kind.REFUSED) {
      heading(number + ". Drive " + Hex.number(stage.origin.drive()));
      paragraph("is refused: " + stage.refusal);
      return;
    }
    heading(number + ". " + Words.capitalised(stage.name()) + ", from " + stage.source());
    String drive =
        stage.kind == Stage.Kind.FIRST_SECTOR
            ? " with " + Trace.assignment(DL, stage.entry.get(DL))
            : "";
    String wide = stage.wide == null ? "" : ", and goes on in 32-bit code at " + stage.wide;
    paragraph("starts at " + stage.entry.location() + drive + wide);
    if (stage.kind == Stage.Kind.BOOT_RECORD) {
      registers(stage.entry);
    }
    transfers(stage);

    if (stage.isBootSector() && !stage.printed.toString().isBlank()) {
      paragraph("prints \"" + stage.printed.toString().strip().replaceAll("\\s+", " ") + "\"");
    }
    if (stage.gaveUp) {
      paragraph("gives up with INT 18h");
    }
  }

  private void registers(Registers registers) {
    StringJoiner general = new StringJoiner(" ", INDENT + "with ", "");
    for (Reg register : List.of(AX, BX, CX, DX, SI, DI, BP, SP)) {
      general.add(Trace.assignment(register, registers.get(register)));
    }
    StringJoiner segments = new StringJoiner(" ", INDENT + "     ", "");
    for (Seg segment : List.of(Seg.CS, Seg.DS, Seg.ES, Seg.SS)) {
      segments.add(segment + "=" + Hex.digits(registers.selector(segment), 2));
    }
    lines.add(general.toString());
    lines.add(segments.toString());
  }

  private void transfers(Stage stage) {
    for (Transfer transfer : stage.transfers) {
      String verb = transfer.write() ? "write" : "read";
      String what =
          transfer.sectors()
              + (transfer.drive() == stage.origin.drive()
                  ? ""
                  : " of drive " + Hex.number(transfer.drive()));
      String how = " " + transfer.way();
      paragraph(
          transfer.status() == 0
              ? verb + "s " + what + how
              : "fails to " + verb + " " + what + how + ": " + transfer.failure());
    }
    further("reads ", stage.furtherRead, "more sector");
    further("writes ", stage.furtherWritten, "more sector");
    further("fails at ", stage.furtherFailed, "more transfer");
  }

  private void further(String verb, long count, String noun) {
    if (count > 0) {
      paragraph(verb + Words.count(count, noun));
    }
  }

  private void kernel() {
    Kernel kernel = run.kernel();
    if (kernel == null) {
      return;
    }
    heading(run.stages().size() + 1 + ". The kernel");
    field("protocol", kernel.protocol());
    field("entry", Hex.number(Integer.toUnsignedLong(kernel.entry())));
    field("version", kernel.version());
    field("command line", kernel.commandLine());
    field("initrd", kernel.initrdBytes() == 0 ? "" : Words.count(kernel.initrdBytes(), "byte"));
    for (Kernel.Module module : kernel.modules()) {
      field("module", (Words.count(module.bytes(), "byte") + "  " + module.commandLine()).strip());
    }
  }

  private void field(String name, String value) {
    if (!value.isEmpty()) {
      lines.add(INDENT + Words.padded(name, 14) + value);
    }
  }

  private void output() {
    quote("Screen, until a wait for a key timed out", Output.trimmed(run.output().wipedRows()));
    quote("Screen", Output.trimmed(run.output().rows()));
    List<String> serial = run.output().serialText();
    int skipped = Math.max(0, serial.size() - MAX_SERIAL_LINES);
    quote(
        skipped == 0 ? "Serial port" : "Serial port, the last " + MAX_SERIAL_LINES + " lines",
        serial.subList(skipped, serial.size()));
  }

  private void quote(String title, List<String> text) {
    if (!text.isEmpty()) {
      heading(title);
      for (String line : text) {
        lines.add((INDENT + "| " + line).stripTrailing());
      }
    }
  }

  private void hazards() {
    for (Hazard hazard : run.hazards()) {
      heading(
          "Hazard: "
              + Labels.of(hazard.kind())
              + " ("
              + hazard.severity()
              + "), in stage "
              + hazard.stage());
      lines.add(INDENT + hazard.site().location() + "  " + hazard.site().text());
      paragraph(hazard.message());
      paragraph("Fix: " + hazard.kind().fix());
    }
  }

  private void notes() {
    List<String> notes = new ArrayList<>(run.notes());
    if (run.totals().keysLeft() > 0) {
      notes.add(
          "The code did not ask for "
              + Words.count(run.totals().keysLeft(), "key")
              + " of those given.");
    }
    String sectors = Words.count(run.writes().size(), "sector");
    if (run.options().commit()) {
      notes.add(
          run.writes().isEmpty()
              ? "The code changed nothing on the image, so there was nothing to commit."
              : "The code changed " + sectors + " of the image, and that was kept.");
    } else if (!run.writes().isEmpty()) {
      notes.add(
          "The code changed "
              + sectors
              + " of the image. That was thrown away; commit=yes keeps it.");
    }
    if (!notes.isEmpty()) {
      heading("Notes");
      notes.forEach(this::paragraph);
    }
  }

  private void ending() {
    heading("Outcome: " + run.outcome().label() + " (" + run.verdict().label() + ")");
    paragraph(run.ending().reason());
    for (String unmet : run.unmetExpectations()) {
      paragraph(unmet);
    }
    // How long an idle guest was watched says nothing about it.
    boolean idle = run.outcome() == Outcome.HALTED || run.outcome() == Outcome.WAITING_FOR_KEY;
    long seconds = idle ? 0 : run.totals().nanoseconds() / Clock.SECOND;
    paragraph(
        Words.count(run.totals().instructions(), "instruction")
            + (seconds == 0 ? "" : " in " + Words.count(seconds, "second") + " of the guest's time")
            + ", firmware "
            + run.options().firmware().label()
            + ", "
            + (run.hazards().isEmpty() ? "no hazards" : Words.count(run.hazards().size(), "hazard"))
            + ".");
  }

  private void heading(String title) {
    if (!lines.isEmpty()) {
      lines.add("");
    }
    lines.add(title);
  }

  private void paragraph(String text) {
    String rest = text;
    int cut = rest.lastIndexOf(' ', WIDTH);
    while (rest.length() > WIDTH && cut > 0) {
      lines.add(INDENT + rest.substring(0, cut));
      rest = rest.substring(cut + 1);
      cut = rest.lastIndexOf(' ', WIDTH);
    }
    lines.add(INDENT + rest);
  }
}
