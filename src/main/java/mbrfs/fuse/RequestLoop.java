package mbrfs.fuse;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * Serves a connection with as few wake-ups as it can, since waking a thread costs more than most
 * requests do. One worker listens, and stays awake for a moment after each request. libfuse's own
 * loop wakes a sleeping thread every time. Further workers start when requests are left waiting.
 */
final class RequestLoop {
  /** A program that reads or writes in a loop is back within this time. */
  private static final long ALERT_NANOS =
      Runtime.getRuntime().availableProcessors() > 1 ? 200_000 : 0;

  private static final long WATCH_INTERVAL_NANOS = 1_000_000;
  private static final long RETRY_NANOS = 100_000_000;
  private static final int IDLE_WATCHES_BEFORE_REST = 200;

  private final Connection connection;
  private final CompletableFuture<Void> closed;
  private final ExecutorService workers = Executors.newCachedThreadPool(RequestLoop::daemon);
  private final Thread watcher = daemon(this::watch);
  private final AtomicBoolean listening = new AtomicBoolean();
  private volatile boolean asleep;
  private volatile boolean watcherRests;

  private RequestLoop(Connection connection, CompletableFuture<Void> closed) {
    this.connection = connection;
    this.closed = closed;
  }

  /** Serves in the background, and completes {@code closed} at the unmount. */
  static void start(Connection connection, CompletableFuture<Void> closed) {
    RequestLoop loop = new RequestLoop(connection, closed);
    loop.workers.execute(loop::work);
    loop.watcher.start();
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "fuse");
    thread.setDaemon(true);
    return thread;
  }

  /** Ends when there is nothing to do and another worker is listening. */
  private void work() {
    long length;
    try (Request request = connection.newRequest();
        Detour detour = new Detour()) {
      while ((length = next(request)) > 0) {
        connection.process(request, length, detour);
      }
    }
    if (length == Connection.CLOSED) {
      closed.complete(null);
      LockSupport.unpark(watcher);
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the yield.
  private long next(Request request) {
    long length = connection.receive(request);
    if (length != Connection.NOTHING_YET || !listening.compareAndSet(false, true)) {
      return length;
    }
    try {
      long drowsy = System.nanoTime() + ALERT_NANOS;
      while (length == Connection.NOTHING_YET) {
        if (System.nanoTime() < drowsy) {
          // Not a plain spin: the caller may be waiting for this very processor.
          Thread.yield();
        } else {
          sleep();
        }
        length = connection.receive(request);
      }
      return length;
    } finally {
      listening.set(false);
    }
  }

  private void sleep() {
    asleep = true;
    try {
      connection.awaitReady();
    } finally {
      asleep = false;
      if (watcherRests) {
        LockSupport.unpark(watcher);
      }
    }
  }

  /** Keeps a long request, such as a boot, or the death of a worker from holding up the others. */
  private void watch() {
    int idleWatches = 0;
    while (!closed.isDone()) {
      LockSupport.parkNanos(WATCH_INTERVAL_NANOS);
      if (!listening.get() && connection.isReady()) {
        addWorker();
      }
      idleWatches = asleep ? idleWatches + 1 : 0;
      if (idleWatches > IDLE_WATCHES_BEFORE_REST) {
        watcherRests = true;
        if (asleep) {
          LockSupport.park();
        }
        watcherRests = false;
        idleWatches = 0;
      }
    }
  }

  private void addWorker() {
    try {
      workers.execute(this::work);
    } catch (OutOfMemoryError noThreadToBeHad) {
      LockSupport.parkNanos(RETRY_NANOS);
    }
  }
}
