package org.netengine.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertTrue;
import static org.ops4j.pax.exam.CoreOptions.options;
import static org.ops4j.pax.exam.CoreOptions.systemProperty;
import static org.ops4j.pax.exam.CoreOptions.vmOptions;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.configureConsole;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.editConfigurationFilePut;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.karafDistributionConfiguration;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.util.concurrent.TimeUnit;
import javax.inject.Inject;
import javax.security.auth.Subject;
import org.apache.karaf.jaas.boot.principal.RolePrincipal;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.api.console.SessionFactory;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.MethodSorters;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;

/**
 * What a user types into the console of a stock Karaf, in two steps. {@link StockKarafScenario}
 * sends packets after each. Pax Exam needs JUnit 4.
 */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class StockKarafExam {
  private static final String MAVEN = "etc/org.ops4j.pax.url.mvn.cfg";

  @Inject SessionFactory sessions;

  @Configuration
  public Option[] stockKaraf() {
    String karaf = System.getProperty("karaf.version");
    Path repository = Path.of(System.getProperty("maven.repository"));
    Path archive =
        repository.resolve(
            "org/apache/karaf/apache-karaf/%1$s/apache-karaf-%1$s.tar.gz".formatted(karaf));
    return options(
        karafDistributionConfiguration(archive.toUri().toString(), "stock", karaf)
            .unpackDirectory(new File("karaf")),
        configureConsole().ignoreLocalConsole(),
        editConfigurationFilePut(
            MAVEN, "org.ops4j.pax.url.mvn.localRepository", "${karaf.data}/repository"),
        editConfigurationFilePut(
            MAVEN,
            "org.ops4j.pax.url.mvn.repositories",
            Checkout.DISTRIBUTION.resolve("system").toUri()
                + "@id=netengine@snapshots,"
                + repository.toUri()
                + "@id=maven"),
        systemProperty("netengine.version").value(System.getProperty("netengine.version")),
        systemProperty("lab").value(new File("").getAbsolutePath()),
        // Pax Exam starts Karaf without Karaf's script.
        vmOptions(
            "--add-opens=java.base/java.net=ALL-UNNAMED",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "--add-opens=java.base/java.security=ALL-UNNAMED",
            "--add-reads=java.xml=java.logging",
            "--add-exports=java.base/org.apache.karaf.specs.locator=java.xml,ALL-UNNAMED",
            "--patch-module=java.base=lib/endorsed/org.apache.karaf.specs.locator-"
                + karaf
                + ".jar",
            "--patch-module=java.xml=lib/endorsed/org.apache.karaf.specs.java.xml-"
                + karaf
                + ".jar",
            "-classpath",
            "lib/jdk9plus/*:lib/boot/*"));
  }

  @Test
  public void installAndLoad() throws Exception {
    run(
        "feature:repo-add mvn:org.netengine/features/"
            + System.getProperty("netengine.version")
            + "/xml/features");
    run("feature:install netengine");

    awaitAnswer("netide:showComposition", "No specification");
    load("learning.xml");
    awaitAnswer("netide:showComposition", "LearningSwitch [active]");
  }

  @Test
  public void swap() throws Exception {
    load("repeating.xml");
    awaitAnswer("netide:showComposition", "Repeater [active]");
  }

  private void load(String name) throws Exception {
    run("netide:loadComposition '" + System.getProperty("lab") + "/" + name + "'");
  }

  /** The container has no Awaitility. A command is missing until its services are there. */
  private void awaitAnswer(String command, String expected) throws InterruptedException {
    long start = System.nanoTime();
    String answer = "";
    while (!answer.contains(expected) && System.nanoTime() - start < TimeUnit.MINUTES.toNanos(1)) {
      Thread.sleep(100);
      try {
        answer = run(command);
      } catch (Exception e) {
        answer = e.toString();
      }
    }
    assertTrue(answer, answer.contains(expected));
  }

  private String run(String command) throws Exception {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(output, true, UTF_8);
    Subject admin = new Subject();
    admin.getPrincipals().add(new RolePrincipal("admin"));
    Subject.doAs(
        admin,
        (PrivilegedExceptionAction<Object>)
            () -> {
              try (Session session = sessions.create(InputStream.nullInputStream(), out, out)) {
                return session.execute(command);
              }
            });
    return output.toString(UTF_8);
  }
}
