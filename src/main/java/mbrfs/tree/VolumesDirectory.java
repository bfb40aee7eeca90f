package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import mbrfs.fs.FileSystem;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** {@code files/}: a folder for each partition whose file system we can read. */
final class VolumesDirectory implements Directory {
  private final LiveImage image;
  private final Volumes volumes;
  private final Caller caller;
  private final boolean writeFiles;

  VolumesDirectory(LiveImage image, Caller caller, boolean writeFiles) {
    this.image = image;
    this.volumes = new Volumes(image);
    this.caller = caller;
    this.writeFiles = writeFiles;
  }

  @Override
  public @Nullable Node find(String name) throws IOException {
    return find(List.of(name));
  }

  @Override
  public @Nullable Node find(List<String> path) throws IOException {
    String name = path.get(0);
    Optional<Node> found =
        volumes.locked(
            () -> {
              VolumeAccess access = accessTo(name).orElse(null);
              return Optional.ofNullable(
                  access == null ? null : VolumeNode.at(access, path.subList(1, path.size())));
            });
    return found.orElse(null);
  }

  /** Makes several steps one use of the volumes, which costs one look at the image. */
  <T> T locked(Volumes.Use<T> steps) throws IOException {
    return volumes.locked(steps);
  }

  private Optional<VolumeAccess> accessTo(String name) throws IOException {
    LiveVolume volume = volumes.named().get(name);
    Optional<FileSystem> content = volume == null ? Optional.empty() : volume.content();
    if (volume == null || content.filter(LiveVolume::hasFiles).isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new VolumeAccess(volumes, volume, caller, protection(name, volume, content.get())));
  }

  private Optional<String> protection(String name, LiveVolume volume, FileSystem content)
      throws IOException {
    if (content.isExt()) {
      String device = name.equals(Volumes.WHOLE_DISK) ? "the image" : name;
      return Optional.of(
          content.name()
              + " is only read here; to change it, use fuse2fs or debugfs -w on "
              + device);
    }
    if (!image.storage().isWritable()) {
      return image.writeProtection().map(Refusal::getMessage);
    }
    if (!writeFiles) {
      return Optional.of(
          "files/ is read-only on this mount; mount with --write-files to change it");
    }
    return volumes
        .rivalOf(name, volume)
        .map(
            rival ->
                name
                    + " overlaps "
                    + rival
                    + ", which a write could destroy; mend the table first");
  }

  @Override
  public void list(Consumer<String> names) throws IOException {
    volumes.locked(
        () -> {
          for (Map.Entry<String, LiveVolume> each : volumes.named().entrySet()) {
            if (each.getValue().content().filter(LiveVolume::hasFiles).isPresent()) {
              names.accept(each.getKey());
            }
          }
          return names;
        });
  }

  @Override
  public Refusal missing(String name) throws IOException {
    String cause =
        volumes.locked(
            () -> {
              LiveVolume volume = volumes.named().get(name);
              return volume == null
                  ? "there is no folder " + name
                  : name
                      + " holds "
                      + volume.content().map(FileSystem::name).orElse("no known file system");
            });
    return new Refusal(
        Reason.NOT_FOUND,
        cause + "; files/ has the partitions with FAT or ext2/3/4, which layout shows");
  }
}
