package io.windrow.multijvm;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;

/**
 * Stands in front of a node's cluster port, and drops what comes over a cut. Each node connects
 * from a loopback address of its own, which tells who is calling.
 */
final class Link implements AutoCloseable {
  private final ServerSocket listener =
      new ServerSocket(Child.freePort(), 50, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private volatile Predicate<String> cut = source -> false;

  Link(int target) throws IOException {
    daemon(
        () -> {
          while (!listener.isClosed()) {
            Socket from = listener.accept();
            daemon(
                () -> {
                  try (from;
                      Socket to = new Socket(InetAddress.getLoopbackAddress(), target)) {
                    sockets.add(from);
                    to.setTcpNoDelay(true);
                    from.setTcpNoDelay(true);
                    daemon(
                        () -> {
                          try (from) {
                            return to.getInputStream().transferTo(from.getOutputStream());
                          }
                        });
                    return pass(from, to);
                  }
                });
          }
          return null;
        });
  }

  private static void daemon(Callable<?> work) {
    Thread thread = new Thread(new FutureTask<>(work));
    thread.setDaemon(true);
    thread.start();
  }

  private Void pass(Socket from, Socket to) throws IOException {
    byte[] buffer = new byte[1 << 16];
    for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
      if (!cut.test(from.getInetAddress().getHostAddress())) {
        to.getOutputStream().write(buffer, 0, count);
      }
    }
    return null;
  }

  int port() {
    return listener.getLocalPort();
  }

  void cut(Predicate<String> sources) {
    cut = sources;
  }

  /** A stream that has lost bytes is of no more use. */
  void heal() throws IOException {
    for (Socket socket : sockets) {
      if (cut.test(socket.getInetAddress().getHostAddress())) {
        socket.close();
      }
    }
    cut = source -> false;
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
