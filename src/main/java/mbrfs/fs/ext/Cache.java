package mbrfs.fs.ext;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Values up to a total weight. Those unused the longest make room. */
final class Cache<K, V> {
  private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, true);
  private final ToIntFunction<V> weigher;
  private long room;

  Cache(long capacity, ToIntFunction<V> weigher) {
    this.room = capacity;
    this.weigher = weigher;
  }

  @Nullable V get(K key) {
    return values.get(key);
  }

  void put(K key, V value) {
    remove(key);
    values.put(key, value);
    room -= weigher.applyAsInt(value);
    while (room < 0) {
      remove(values.keySet().iterator().next());
    }
  }

  void remove(K key) {
    V old = values.remove(key);
    if (old != null) {
      room += weigher.applyAsInt(old);
    }
  }
}
