package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RecipesIT {
  private static final Pattern BLOCK = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL);

  /** In MiB: the image, its second partition, and the sound file system in that. */
  private static final String SIZES =
      """
      root=sd.img?offset=$((65 << 20)); e2fsck -fn $root >&2
      fs=$(dumpe2fs -h $root | awk '/^Block (count|size)/ {printf "%s * ", $3}')
      echo $(($(stat -c %s sd.img) >> 20)) $(($(partx -gbo SIZE -n 2 sd.img) >> 20)) $(($fs 1 >> 20))
      """;

  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void theRecipesInTheDocsWork() throws IOException {
    String page = Files.readString(Shell.PROJECT.resolve("docs/recipes.md"));
    List<String> recipes = BLOCK.matcher(page).results().map(block -> block.group(1)).toList();
    assertThat(recipes).hasSize(10);
    List<String> sizes = new ArrayList<>();
    for (String recipe : recipes) {
      w.ok(recipe);
      if (recipe.contains("resize2fs")) {
        sizes.add(w.ok(SIZES));
      }
    }
    assertThat(sizes).containsExactly("512 447 447", "161 96 96");

    assertThat(w.hasMounts()).isFalse();
    String id = w.ok("sfdisk --disk-id sd.img").substring(2);
    assertThat(w.ok("mtype -i sd.img@@1M ::cmdline.txt"))
        .isEqualTo("root=PARTUUID=" + id + "-02 rootwait");
    assertThat(w.ok("debugfs -R 'cat etc/hostname' sd.img?offset=" + (65 << 20)))
        .isEqualTo("board");
    w.ok("qemu-img check vm.qcow2; qemu-img convert vm.qcow2 back.img; cmp -i 444 sd.img back.img");
    assertThat(w.ok("sfdisk --disk-id back.img")).isEqualTo("0xfeedbeef");
  }
}
