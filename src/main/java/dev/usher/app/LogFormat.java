package dev.usher.app;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.JsonEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How log lines are written. */
enum LogFormat {
    TEXT,
    /** One object a line. */
    JSON;

    void apply() {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        if (this == JSON
                && context.getLogger(Logger.ROOT_LOGGER_NAME).getAppender("console")
                        instanceof OutputStreamAppender<ILoggingEvent> appender) {
            JsonEncoder encoder = new JsonEncoder();
            encoder.setContext(context);
            encoder.setWithSequenceNumber(false);
            encoder.setWithNanoseconds(false);
            encoder.setWithContext(false);
            encoder.setWithMessage(false);
            encoder.setWithArguments(false);
            encoder.setWithMDC(false);
            encoder.setWithFormattedMessage(true);
            encoder.start();
            appender.setEncoder(encoder);
        }
    }
}
