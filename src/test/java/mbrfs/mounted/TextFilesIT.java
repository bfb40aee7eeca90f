package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TextFilesIT {
  @RegisterExtension final Workspace w = new Workspace();

  @BeforeEach
  void mount() {
    w.mount("primary");
  }

  @Test
  void everyToolCanWriteAValue() throws IOException {
    String tools =
        """
        echo 0x90ab1277 > $f
        printf 90AB1277 > $f
        echo 90ab1277 | tee $f
        echo 90ab1277 | cat > $f
        echo 90ab1277 >> $f
        echo 0x90ab1277 | dd of=$f bs=1
        printf 77 | dd of=$f bs=1 seek=8 conv=notrunc
        sed -i s/cd/77/ $f
        sed -i.bak s/cd/77/ $f; grep cd $f.bak; rm $f.bak
        perl -i -pe s/cd/77/ $f
        printf 's/cd/77/\\nw\\nq\\n' | ed $f
        type-into 90ab12cd $':s/cd/77/\\r:wq\\r' vim $f
        type-into 90ab12cd $':set backupskip=\\r:s/cd/77/\\r:wq\\r' vim $f
        type-into 90ab12cd $'\\005\\b\\b77\\023\\030' nano $f
        python3 -c "open('$f', 'w').write('90ab1277')"
        python3 -c "f = open('$f', 'r+'); f.read(); f.seek(0); f.write('90ab1277'); f.truncate()"
        echo 90ab1277 > $f.tmp; mv $f.tmp $f
        t=$(mktemp -p mnt); echo 90ab1277 > $t; mv $t $f
        echo 90ab1277 > elsewhere; mv elsewhere $f; test ! -e elsewhere
        echo 90ab1277 > elsewhere; install elsewhere $f
        echo 90ab1277 > elsewhere; cp -p elsewhere $f
        printf '\\xef\\xbb\\xbf 0X90ab1277 \\r\\n' > windows; cp windows $f
        printf '90ab1277\\r\\n' | iconv -t UTF-16 > windows; cp windows $f
        printf '90ab1277\\r\\n' | iconv -t UTF-16 | dd of=$f bs=1
        """;
    String listing = w.ok("ls -A mnt");
    for (String tool : tools.lines().toList()) {
      assertThat(w.changes(() -> w.ok("f=mnt/disk-id; " + tool))).as(tool).containsExactly("440");
      assertThat(w.ok("cat mnt/disk-id")).as(tool).isEqualTo("0x90ab1277");
      assertThat(w.ok("ls -A mnt")).as(tool).isEqualTo(listing);
      w.ok("cp mnt/original-mbr.bin mnt/mbr.bin");
    }
  }

  @Test
  void aBadValueFailsTheWriteItself() throws IOException {
    String writes =
        """
        echo junk > mnt/disk-id
        echo 0x123456789 > mnt/disk-id
        echo > mnt/disk-id
        printf 0x > mnt/disk-id
        printf 2 > mnt/part1.active
        printf '1\\n0\\n' > mnt/part1.active
        echo 1 > mnt/part3.active
        echo 100 > mnt/part1.type
        echo -1 > mnt/part1.start
        echo 0 > mnt/part1.start
        echo 30721 > mnt/part1.sectors
        echo 4294967296 > mnt/part2.sectors
        echo 999999 > mnt/part2.sectors
        echo 55 > mnt/boot-signature
        echo zz > mnt/.t; perl -e 'rename "mnt/.t", shift or die $!' mnt/reserved
        sed -i s/0x/zz/ mnt/part2.type
        echo until=never > mnt/emulate-boot
        """;
    for (String write : writes.lines().toList()) {
      assertThat(w.failsHarmlessly(write)).as(write).contains("Invalid argument");
      String file = write.substring(write.lastIndexOf('/') + 1);
      assertThat(w.lastError()).as(write).startsWith(file + ": ").contains("; ").hasLineCount(1);
    }
  }

  @Test
  void fieldsChangeOnlyTheirOwnBytes() throws IOException {
    assertThat(w.changes(() -> w.ok("echo yes > mnt/part1.active"))).containsExactly("446", "462");
    assertThat(w.changes(() -> w.ok("echo swap > mnt/part2.type"))).containsExactly("466");
    assertThat(w.changes(() -> w.ok("echo 5a5a > mnt/reserved"))).containsExactly("444-445");
    assertThat(w.changes(() -> w.ok("echo 0000 > mnt/boot-signature"))).containsExactly("510-511");
    assertThat(w.changes(() -> w.ok("echo 0x55AA > mnt/boot-signature")))
        .containsExactly("510-511");
  }

  @Test
  void fieldsBuildTheTableThatSfdiskBuilds() {
    w.ok(
        """
        cp disk.img theirs.img
        { grep -v part1 mnt/table; echo p3: start=70000, size=10000, type=7; } | sfdisk -q theirs.img
        echo 0 > mnt/part1.sectors
        echo 70000 > mnt/part3.start; echo 010000 > mnt/part3.sectors; echo ntfs > mnt/part3.type
        cmp disk.img theirs.img
        """);
  }

  @Test
  void onlyTemporaryNamesCanBeMade() throws IOException {
    w.failsHarmlessly("cp disk.img mnt/prat1");
    assertThat(w.lastError()).contains("prat1", "check the spelling");
    w.failsHarmlessly("echo 1 > mnt/part5.active");
    w.failsHarmlessly("echo 1 > mnt/x.tmp; mv mnt/x.tmp mnt/prat1");
    assertThat(w.failsHarmlessly("cat disk.img > mnt/part1.tmp")).contains("No space left");
    w.ok("rm mnt/*.tmp; touch mnt/.{1..64}");
    assertThat(w.failsHarmlessly("touch mnt/.65")).contains("No space left");
    assertThat(w.failsHarmlessly("yes '#' | head -c 70000 > mnt/table")).contains("too large");
  }

  @Test
  void sfdiskAndTableReadEachOther() {
    w.ok(
        """
        truncate -s 64M theirs.img
        printf ',16M,c,*\\n,,E\\n,8M,S\\n,\\n' > mnt/table
        sfdisk -q theirs.img < mnt/table
        cmp -i 440 -n 72 disk.img theirs.img; cmp -n 440 disk.img mnt/original-mbr.bin
        diff <(sfdisk -J disk.img | jq -S 'del(.partitiontable | .device, .partitions[].node)') \\
          <(jq -S 'del(.partitiontable | .device, (.partitions[] | .node, .firstchs, .lastchs, .partuuid))' mnt/table.json)
        cp mnt/table before; echo , > mnt/table; sfdisk -d theirs.img > mnt/table; cmp before mnt/table
        """);
    assertThat(
            w.ok("cat mnt/disk-id; jq -r '.partitiontable.partitions[3].partuuid' mnt/table.json"))
        .isEqualTo("0x90ab12cd\n90ab12cd-06");
  }

  @Test
  void aTableCanBeEditedAndAppendedTo() throws IOException {
    assertThat(w.changes(() -> w.ok("sed -i s/type=c/type=7/ mnt/table"))).containsExactly("450");
    w.ok("{ /bin/echo ,4M,swap; ls -l mnt >&2; /bin/echo ,1M; } >> mnt/table");
    assertThat(w.ok("cat mnt/part{2,3,4}.start")).isEqualTo("32768\n63488\n71680");
  }

  @Test
  void aBadLineUndoesTheLinesBeforeIt() throws IOException {
    List<String> scripts =
        List.of(
            "printf ',8M\\n,,E\\n,1M\\n,1M,zz\\n,1M\\n' > mnt/table",
            "for line in ,8M ,,E ,1M ,1M,zz ,1M; do /bin/echo $line || s=1; done > mnt/table; exit"
                + " $s",
            "printf ',8M\\n,,E\\n,1M\\n,1M,zz\\n' | dd bs=1 of=mnt/table",
            "printf ',8M\\n\\n# overlaps\\n4096,100' > mnt/table",
            "printf 'label: dos\\n,1M\\n,1M\\n,100M\\n' > mnt/table");
    for (String script : scripts) {
      w.failsHarmlessly(script);
      assertThat(w.lastError()).as(script).startsWith("table: line 4: ");
    }
  }
}
