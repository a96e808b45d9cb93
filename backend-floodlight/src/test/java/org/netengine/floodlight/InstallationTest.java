package org.netengine.floodlight;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Set;
import org.junit.jupiter.api.Test;

class InstallationTest {
  @Test
  void whatDoesNotFitIsNamed() throws IOException {
    Installation jdk = Installation.at("");

    assertThatThrownBy(() -> jdk.method("java.lang.String", "length", "int"))
        .hasMessageStartingWith("cannot find the method java.lang.String.length(int);");
    assertThatThrownBy(() -> jdk.constructor("java.lang.String", "Thread"))
        .hasMessageStartingWith("cannot find the constructor java.lang.String(Thread);");
    assertThatThrownBy(() -> jdk.constant("java.lang.Math", "ONE"))
        .hasMessageStartingWith("cannot find the constant java.lang.Math.ONE;");
    assertThatThrownBy(() -> jdk.implementer("java.lang.Runnable", Set.of("walk")))
        .hasMessageEndingWith("knows no method java.lang.Runnable.run");
  }
}
