package mbrfs.tree;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Fixed names, each with how its node is made: on demand, so a command pays only for its own. */
final class Entries implements Directory {
  interface Maker {
    Node make() throws IOException;
  }

  private final Map<String, Maker> makers = new LinkedHashMap<>();

  void add(String name, Maker maker) {
    makers.put(name, maker);
  }

  void addText(String name, Content.Text text) {
    add(name, () -> GeneratedFile.text(text));
  }

  @Override
  public @Nullable Node find(String name) throws IOException {
    Maker maker = makers.get(name);
    return maker == null ? null : maker.make();
  }

  @Override
  public void list(Consumer<String> names) {
    makers.keySet().forEach(names);
  }
}
