<configuration>
  <include resource="logging.xml"/>
</configuration>
