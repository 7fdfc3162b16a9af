package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/**
 * The console in headless Chromium. It is skipped where that is not installed. Screenshots go to
 * target/screenshots.
 */
class ConsoleTest {
  private static final String MARKUP = "<img src=x onerror=document.title=1>";

  @TempDir Path folder;
  private ChromeDriver browser;

  private static Optional<File> onPath(String program) {
    return Splitter.on(File.pathSeparatorChar)
        .splitToStream(System.getenv("PATH"))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst();
  }

  @BeforeEach
  void openBrowser() {
    Assumptions.assumeTrue(
        onPath("chromium").isPresent() && onPath("chromedriver").isPresent(),
        "Chromium is not installed");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium").orElseThrow())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-dev-shm-usage",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1400,1200",
                "--user-data-dir=" + folder.resolve("profile"));
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox"); // Chromium will not start as root with it
    }
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(onPath("chromedriver").orElseThrow())
                .usingAnyFreePort()
                .build(),
            options);
    browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(20));
  }

  @AfterEach
  void closeBrowser() {
    if (browser != null) {
      browser.quit();
    }
  }

  private WebElement element(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  private void awaitText(String selector, String text) {
    Child.await(
        text + " in " + selector,
        () ->
            String.valueOf(
                    browser.executeScript(
                        "return document.querySelector(arguments[0])?.textContent", selector))
                .contains(text));
  }

  private void run(String sql, String shown) {
    browser.executeScript("arguments[0].value = arguments[1]", element("textarea"), sql);
    element("#run").click();
    awaitText("#result", shown);
  }

  private void show(String view, String text) {
    element("nav a[href='#" + view + "']").click();
    awaitText("main", text);
  }

  private void screenshot(String name) throws IOException {
    Files.write(
        Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
        browser.getScreenshotAs(OutputType.BYTES));
  }

  @Test
  void fromAFileToAServedFeature() throws IOException {
    String script = Files.readString(Child.HOME.resolve("examples/recommendation/features.sql"));
    Files.write(
        folder.resolve("actions.csv"),
        IntStream.range(0, 5_000)
            .mapToObj(
                row ->
                    row % 10
                        + ","
                        + (1_735_689_600_000L + 900L * row)
                        + ",boots-"
                        + row % 3
                        + ",shoes,19.5,2")
            .toList());
    try (Single node = new Single(folder, "").start()) {
      browser.get(node.api.url());
      run(
          "CREATE DATABASE shop; USE shop;"
              + script.replace("SELECT", "DEPLOY recommend SELECT")
              + "INSERT INTO profiles VALUES (1, 0, 34, 'Lyon'); LOAD DATA INFILE 'actions.csv' INTO TABLE actions OPTIONS (header=false)",
          "loaded 5000 rows");
      run("SELECT prise FROM actions", "did you mean \"price\"?");
      run("SELECT \"price\" FROM actions LIMIT 1", "in double quotes is text");
      assertThat(element("#result .warning").getText()).startsWith("warning: line 1:8");
      run(
          "SELECT userid, ts, 9007199254740993 AS large, double('NaN') AS nan, '"
              + MARKUP
              + "' AS `"
              + MARKUP
              + "`, NULL FROM actions LIMIT 5",
          "2025-01-01 00:00:00.900");
      assertThat(element("#result").getText()).contains("9007199254740993", "NaN", MARKUP);
      screenshot("sql");
      show("tables", "profiles");
      assertThat(element("main tbody tr").getText())
          .containsPattern("actions\\s+memory\\s+5000\\s+1\\s+\\d+\\.\\d KB");
      screenshot("tables");
      show("jobs", "FINISHED");
      screenshot("jobs");
      show("nodes", "(this one)");
      assertThat(browser.findElements(By.cssSelector(".shards rect"))).hasSize(32);
      screenshot("nodes");

      show("deployments", "last join");
      element("[data-column=type]").sendKeys("boots-1");
      element("[data-column=category]").sendKeys("kid's");
      element("[data-column=ts]").clear();
      element("[data-column=ts]").sendKeys("2025-01-01 02:00:00");
      element("#send").click();
      awaitText("#features", "actions_100d501");
      Child curl =
          new Child(
              folder.resolve("curl.log"),
              "",
              List.of(
                  "bash",
                  "-c",
                  "curl() { printf '%s\\n' \"$@\"; }; " + element("#curl").getText()));
      assertThat(curl.awaitExit() + curl.output())
          .isEqualTo(
              "0"
                  + node.api.url()
                  + "/dbs/shop/deployments/recommend\n-d\n{\"input\": [[1, \"2025-01-01 02:00:00\", \"boots-1\", \"kid's\", 1, 1]]}\n");
      for (long end =
              System.nanoTime()
                  + Duration.ofSeconds(Long.getLong("windrow.console.seconds", 3)).toNanos();
          System.nanoTime() < end; ) {
        node.api
            .call(
                "POST",
                "/dbs/shop/deployments/recommend",
                Map.of("input", List.of(List.of(1, 1_735_696_800_000L, "a", "b", 1, 1))))
            .data();
      }
      assertThat(element("#latency").getText()).containsPattern("p50 \\d");
      assertThat(element("#rate").getText()).containsPattern("calls \\d");
      screenshot("deployments");

      String token =
          node.api
              .sql(
                  "online",
                  "CREATE TABLE shop.`" + MARKUP + "` (k int); CREATE TOKEN root GRANT admin ON *")
              .data()
              .at("/data/0/0")
              .asText();
      element("nav a[href='#tables']").click();
      awaitText("#problem", "needs a token");
      element("#token").sendKeys(token + "\n");
      awaitText("main", MARKUP);
      assertThat(
              browser.executeScript(
                  "return [document.images.length, document.title, performance.getEntriesByType('resource').every(entry => entry.name.startsWith(location.origin))]"))
          .isEqualTo(List.of(0L, "Windrow", true));
    }
  }
}
