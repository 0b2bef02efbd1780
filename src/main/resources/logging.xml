<included>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- Control characters are replaced so that a user's text cannot forge a line. -->
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSX,UTC} %-5level %logger{0}: %replace(%msg){'\p{Cntrl}', ' '}%n</pattern>
    </encoder>
  </appender>
  <logger name="dev.usher" level="${USHER_LOG_LEVEL:-INFO}"/>
  <!-- A broken connection is reported by the attempt that it failed. -->
  <logger name="io.vertx.core.net.impl.ConnectionBase" level="OFF"/>
  <!-- They warn of every failed connection; Usher reports an outage once for each request or step that meets it. -->
  <logger name="org.apache.kafka" level="ERROR"/>
  <logger name="com.zaxxer.hikari" level="ERROR"/>
  <root level="WARN">
    <appender-ref ref="console"/>
  </root>
</included>
