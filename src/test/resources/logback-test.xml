<configuration>
  <include resource="logging.xml"/>
  <!-- The broker that tests start. -->
  <logger name="kafka" level="OFF"/>
  <logger name="state.change.logger" level="OFF"/>
  <logger name="org.apache.kafka" level="OFF"/>
</configuration>
