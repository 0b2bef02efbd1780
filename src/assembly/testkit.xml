<?xml version="1.0" encoding="UTF-8"?>
<!-- The test kit: its API as classes, and the server as one file that only the kit opens. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>testkit</id>
  <formats>
    <format>jar</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <fileSets>
    <fileSet>
      <directory>${project.build.outputDirectory}</directory>
      <outputDirectory>/</outputDirectory>
      <includes>
        <include>dev/usher/testkit/**</include>
      </includes>
    </fileSet>
  </fileSets>
  <files>
    <file>
      <source>${project.build.directory}/usher.jar</source>
      <outputDirectory>dev/usher/testkit</outputDirectory>
    </file>
  </files>
</assembly>
