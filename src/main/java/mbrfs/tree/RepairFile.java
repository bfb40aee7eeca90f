package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import mbrfs.check.Findings;
import mbrfs.disk.Patch;
import mbrfs.disk.Storage;
import mbrfs.repair.Plan;
import mbrfs.repair.Step;
import mbrfs.tree.Refusal.Reason;

/** The file {@code repair}, and the only place where a plan reaches the image. */
final class RepairFile implements FinalTarget {
  private static final String ALL = "all";

  private final LiveImage image;
  private final Views views;
  private final List<String> made = new CopyOnWriteArrayList<>();

  RepairFile(LiveImage image) {
    this.image = image;
    this.views = new Views(image);
  }

  Node file() {
    return EditableFile.order(
        image,
        () ->
            views.text(
                "repair",
                disk ->
                    Plan.of(disk, code -> true).steps().stream()
                        .map(step -> step.line() + "\n")
                        .collect(Collectors.joining())),
        this);
  }

  /** What has been mended so far. */
  List<String> made() {
    return List.copyOf(made);
  }

  @Override
  public void check(String text) throws IOException {
    image.storage().requireWritable();
    selection(words(text));
  }

  /** A code that is named must be mended wholly, since the write's success says so. */
  @Override
  public void apply(String text) throws IOException {
    List<String> words = words(text);
    Predicate<String> codes = selection(words);
    image.exclusive(
        disk -> {
          Plan plan = Plan.of(disk, codes);
          if (!words.contains(ALL) && !plan.refusals().isEmpty()) {
            throw new Refusal(Reason.INVALID, "cannot mend " + plan.refusals().get(0));
          }
          return carryOut(plan);
        });
  }

  /** No codes stand for all. */
  Plan run(List<String> codes, boolean dry) throws IOException {
    Predicate<String> selected = selection(codes.isEmpty() ? List.of(ALL) : codes);
    return image.exclusive(
        disk -> dry ? Plan.of(disk, selected) : carryOut(Plan.of(disk, selected)));
  }

  private static List<String> words(String text) {
    return List.of(Values.word(text).split("[\\s,]+"));
  }

  private static Predicate<String> selection(List<String> words) throws Refusal {
    for (String word : words) {
      if (!word.equals(ALL) && !Findings.CODES.contains(word)) {
        throw Values.invalid(word, "the code of a finding; give one that check shows, or all");
      }
    }
    return code -> words.contains(ALL) || words.contains(code);
  }

  private Plan carryOut(Plan plan) throws IOException {
    Storage storage = image.storage();
    for (Step step : plan.steps()) {
      Edit patches =
          overlay -> {
            for (Patch patch : step.patches()) {
              if (!patch.fits(overlay)) {
                throw new Refusal(
                    Reason.INVALID,
                    "another program is changing the image; wait, and repair again");
              }
              patch.applyTo(overlay);
            }
          };
      if (step.bytes() > storage.size()) {
        new ImageSize(image).grow(step.bytes(), patches);
      } else {
        image.commit(patches);
      }
      made.add("mended " + step.line());
    }
    return plan;
  }
}
