package mbrfs.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class MbrTest {
  @Property(seed = "1", tries = 500)
  void anySectorSurvivesDecodingAndEncoding(@ForAll @Size(512) byte[] sector) {
    assertThat(Mbr.decode(sector).encode()).isEqualTo(sector);
  }

  @Example
  void valuesAreUnsigned() {
    byte[] sector = new byte[512];
    byte[] tail = HexFormat.of().parseHex("cd12ab905aa5" + "80feffffeffeffff00286beeffffffff");
    System.arraycopy(tail, 0, sector, 440, tail.length);

    Mbr mbr = Mbr.decode(sector);

    assertThat(mbr.diskId()).isEqualTo(0x90ab12cdL);
    assertThat(mbr.reserved()).isEqualTo(0xa55a);
    Chs last = new Chs(1023, 254, 63);
    assertThat(mbr.entries().get(0))
        .isEqualTo(new Entry(0x80, last, 0xef, last, 4_000_000_000L, 4_294_967_295L));
  }

  @Property(seed = "2")
  void chsNamesTheSectorThatItWasMadeFrom(@ForAll @LongRange(max = 1024 * 255 * 63 - 1) long lba) {
    assertThat(Geometry.STANDARD.lba(Geometry.STANDARD.chs(lba))).isEqualTo(lba);
  }

  @Example
  void controlCharactersAreSpelledOut() {
    assertThat(Printable.of("a\033[2J\n\u009b\u202eé")).isEqualTo("a\\x1b[2J\\x0a\\x9b\\u202eé");
  }
}
