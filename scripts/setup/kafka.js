import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { run, step } from "./steps.js";

const VERSION = "4.1.1";

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>metricfold</groupId>
  <artifactId>test-kafka</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <version>${VERSION}</version>
    </dependency>
  </dependencies>
</project>
`;

/** The folder with the jars of Apache Kafka's broker, which Maven fetches once. */
export async function provideKafka() {
  const cacheHome = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  const folder = join(cacheHome, "metricfold", `kafka-${VERSION}`);
  const jars = join(folder, "jars");
  if (existsSync(jars)) return jars;

  await step(`Fetching Kafka ${VERSION}`, async () => {
    if (spawnSync("mvn", ["--version"]).status !== 0) {
      throw new Error("Install Java 17 and Maven, or name some brokers in TEST_KAFKA_BROKERS.");
    }
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "pom.xml"), POM);
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";
    await run("mvn", ["--batch-mode", "--quiet", goal, "-DoutputDirectory=partial"], {
      cwd: folder,
    });
    renameSync(join(folder, "partial"), jars);
  });
  return jars;
}
