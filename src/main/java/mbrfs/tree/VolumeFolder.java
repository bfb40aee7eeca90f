package mbrfs.tree;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import mbrfs.fs.FileInfo;
import mbrfs.tree.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** A folder in a partition. */
final class VolumeFolder extends VolumeNode implements Directory {
  VolumeFolder(VolumeAccess access, List<String> path, FileInfo info) {
    super(access, path, info);
  }

  @Override
  public @Nullable Node find(String name) throws IOException {
    return at(access, pathOf(name));
  }

  @Override
  public void list(Consumer<String> names) throws IOException {
    access.read(
        volume -> {
          volume.list(path, names);
          return volume;
        });
  }

  @Override
  public Handle open(Access how) throws Refusal {
    throw Directory.isOne();
  }

  @Override
  public Handle create(String name, Access how, boolean byMkstemp) throws IOException {
    access.change(volume -> volume.createFile(pathOf(name)));
    return VolumeHandle.open(access, pathOf(name), how == Access.READ ? how : Access.UPDATE);
  }

  @Override
  public void makeDirectory(String name) throws IOException {
    access.change(volume -> volume.createFolder(pathOf(name)));
  }

  @Override
  public Refusal refuseSpecial() {
    return access
        .writeProtection()
        .orElse(
            new Refusal(
                Reason.NOT_PERMITTED,
                "FAT has no links, devices or FIFOs; copy what a link leads to, as cp -L does"));
  }

  @Override
  public void remove(String name) throws IOException {
    access.change(volume -> volume.remove(pathOf(name)));
  }

  @Override
  public void rename(String name, Directory target, String newName) throws IOException {
    List<String> to = ((VolumeFolder) target).pathOf(newName);
    access.change(volume -> volume.rename(pathOf(name), to));
  }

  @Override
  public LiveVolume volume() {
    return access.live();
  }

  private List<String> pathOf(String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
