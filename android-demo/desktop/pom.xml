<?xml version="1.0" encoding="UTF-8"?>
<!-- The app's own sources, built without Android Studio. `cargo xtask test android-app` draws its screens with this, and `android-service` runs its Android classes. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.evenstep</groupId>
  <artifactId>evenstep-demo-desktop</artifactId>
  <version>0.1.0</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <kotlin.version>2.1.21</kotlin.version>
    <compose.plugin>kotlin-compose-compiler-plugin-embeddable</compose.plugin>
    <app.dir>${project.basedir}/../app/src/main/kotlin/org/evenstep/demo</app.dir>
    <!-- The last release that needs nothing from Google's repository. -->
    <compose.version>1.5.12</compose.version>
    <skiko.platform>linux-x64</skiko.platform>
    <sdk.dir>${project.basedir}/../../target/sdk</sdk.dir>
    <suite>screens</suite>
    <app.sources>${app.dir}/ui</app.sources>
    <jvm.options>-Djava.awt.headless=true</jvm.options>
    <!-- Jars that Maven cannot resolve by itself, which xtask fetches: those to compile against, and those to run with. -->
    <compile.jars>${project.basedir}</compile.jars>
    <run.jars/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.evenstep</groupId>
      <artifactId>evenstep-jvm</artifactId>
      <version>${project.version}</version>
      <scope>system</scope>
      <systemPath>${sdk.dir}/maven/evenstep-jvm-${project.version}.jar</systemPath>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.kotlin</groupId>
      <artifactId>kotlin-stdlib</artifactId>
      <version>${kotlin.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.kotlinx</groupId>
      <artifactId>kotlinx-coroutines-core-jvm</artifactId>
      <version>1.10.2</version>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.19.1</version>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.skiko</groupId>
      <artifactId>skiko-awt-runtime-${skiko.platform}</artifactId>
      <version>0.7.85.4</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.compose.foundation</groupId>
      <artifactId>foundation-desktop</artifactId>
      <version>${compose.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.compose.ui</groupId>
      <artifactId>ui-desktop</artifactId>
      <version>${compose.version}</version>
    </dependency>
    <!-- The real Android API, to compile against. -->
    <dependency>
      <groupId>org.robolectric</groupId>
      <artifactId>android-all</artifactId>
      <version>14-robolectric-10818077</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.kotlin</groupId>
      <artifactId>kotlin-test-junit</artifactId>
      <version>${kotlin.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${sdk.dir}/android-demo/${suite}</directory>
    <plugins>
      <!-- The Compose plugin fits only the embeddable compiler, which kotlin-maven-plugin cannot use. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <dependencies>
          <dependency>
            <groupId>org.jetbrains.kotlin</groupId>
            <artifactId>kotlin-compiler-embeddable</artifactId>
            <version>${kotlin.version}</version>
          </dependency>
          <dependency>
            <groupId>org.jetbrains.kotlin</groupId>
            <artifactId>${compose.plugin}</artifactId>
            <version>${kotlin.version}</version>
          </dependency>
        </dependencies>
        <configuration>
          <target>
            <delete dir="${project.build.testOutputDirectory}"/>
            <mkdir dir="${project.build.testOutputDirectory}"/>
            <mkdir dir="${project.build.outputDirectory}"/>
            <path id="libraries">
              <path refid="maven.test.classpath"/>
              <pathelement path="${compile.jars}"/>
            </path>
            <java classname="org.jetbrains.kotlin.cli.jvm.K2JVMCompiler" classpathref="maven.plugin.classpath" fork="true" failonerror="true">
              <jvmarg line="-XX:+UseSerialGC -XX:TieredStopAtLevel=1"/>
              <arg line="-no-stdlib -no-reflect -Werror -jvm-target 17"/>
              <arg value="-Xplugin=${settings.localRepository}/org/jetbrains/kotlin/${compose.plugin}/${kotlin.version}/${compose.plugin}-${kotlin.version}.jar"/>
              <arg value="-classpath"/>
              <arg pathref="libraries"/>
              <arg value="-d"/>
              <arg file="${project.build.testOutputDirectory}"/>
              <arg file="${app.sources}"/>
              <arg file="${project.basedir}/src/${suite}"/>
              <arg file="${project.basedir}/../../bindings/kotlin/src/test/kotlin/org/evenstep/OwnTransport.kt"/>
            </java>
          </target>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.3</version>
        <configuration>
          <forkedProcessTimeoutInSeconds>1200</forkedProcessTimeoutInSeconds>
          <classpathDependencyExcludes>org.robolectric:android-all</classpathDependencyExcludes>
          <additionalClasspathElements>${run.jars}</additionalClasspathElements>
          <argLine>${jvm.options} -XX:+UseSerialGC -XX:TieredStopAtLevel=1</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>service</id>
      <properties>
        <suite>service</suite>
        <app.sources>${app.dir}</app.sources>
        <jvm.options>
          -Drobolectric.offline=true -Drobolectric.dependency.dir=${android.dir} -Drobolectric.usePreinstrumentedJars=false
          --add-opens=java.base/java.lang=ALL-UNNAMED --add-opens=java.base/java.util=ALL-UNNAMED
          --add-opens=java.base/java.io=ALL-UNNAMED --add-opens=java.base/java.net=ALL-UNNAMED
          --add-opens=java.base/java.security=ALL-UNNAMED --add-opens=java.base/java.text=ALL-UNNAMED
          --add-opens=java.base/java.nio=ALL-UNNAMED --add-opens=java.base/jdk.internal.access=ALL-UNNAMED
        </jvm.options>
      </properties>
      <dependencies>
        <dependency>
          <groupId>org.robolectric</groupId>
          <artifactId>robolectric</artifactId>
          <version>4.18.1</version>
          <scope>test</scope>
          <exclusions>
            <exclusion><groupId>androidx.test</groupId><artifactId>*</artifactId></exclusion>
            <exclusion><groupId>androidx.test.espresso</groupId><artifactId>*</artifactId></exclusion>
          </exclusions>
        </dependency>
        <dependency>
          <groupId>org.jetbrains.kotlinx</groupId>
          <artifactId>kotlinx-coroutines-android</artifactId>
          <version>1.10.2</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
