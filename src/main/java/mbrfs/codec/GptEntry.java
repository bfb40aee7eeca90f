package mbrfs.codec;

import java.nio.charset.StandardCharsets;
import java.util.Map;

/** One entry of a GUID partition table. {@code last} is inclusive. */
public record GptEntry(
    String typeGuid, String guid, long first, long last, long attributes, String name) {
  public static final int SIZE = 128;
  public static final long LEGACY_BOOTABLE = 1 << 2;

  /** Shorter than the names of {@link GptType}. */
  private static final Map<String, String> DESCRIPTIONS =
      Map.of(
          "c12a7328-f81f-11d2-ba4b-00a0c93ec93b", "EFI system",
          "21686148-6449-6e6f-744e-656564454649", "BIOS boot",
          "0fc63daf-8483-4772-8e79-3d69d8477de4", "Linux",
          "4f68bce3-e8cd-4db1-96e7-fbcaf984b709", "Linux root",
          "0657fd6d-a4ab-43c4-84e5-0933c84b4f4f", "Linux swap",
          "e6d6d379-f507-44c2-a23c-238f2a3df928", "Linux LVM",
          "a19d880f-05fc-4d3b-a006-743f0f84911e", "Linux RAID",
          "ebd0a0a2-b9e5-4433-87c0-68b6b72699c7", "Basic data",
          "e3c9e316-0b5c-4db8-817d-f92df00215ae", "Microsoft reserved",
          "de94bba4-06d1-4d40-a16a-bfd50179d6ac", "Windows recovery");

  public static GptEntry decode(Bytes bytes) {
    return new GptEntry(
        bytes.guid(0),
        bytes.guid(16),
        bytes.u64(32),
        bytes.u64(40),
        bytes.u64(48),
        bytes.text(56, 72, StandardCharsets.UTF_16LE));
  }

  /** An entry whose type is all zeros is free. */
  public static boolean isUsed(Bytes bytes) {
    return bytes.u64(0) != 0 || bytes.u64(8) != 0;
  }

  public boolean isLegacyBootable() {
    return (attributes & LEGACY_BOOTABLE) != 0;
  }

  public String typeDescription() {
    String common = DESCRIPTIONS.get(typeGuid);
    return common != null ? common : GptType.name(typeGuid);
  }
}
