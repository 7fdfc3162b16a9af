package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;

/** Makes key stores with the JDK's keytool. */
final class Keys {
  static final String PASSWORD = "only-for-tests";

  private Keys() {}

  /**
   * A new self-signed certificate for 127.0.0.1. The file also serves as the trust store for it.
   */
  static Path create(Path file) {
    Child keytool =
        new Child(
            file.resolveSibling("keytool.log"),
            "",
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=windrow",
                "-ext",
                "SAN=ip:127.0.0.1",
                "-keystore",
                file.toString(),
                "-storepass",
                PASSWORD));
    assertThat(keytool.awaitExit()).as(keytool.output()).isZero();
    return file;
  }
}
