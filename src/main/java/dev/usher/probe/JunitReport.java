package dev.usher.probe;

import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** The checks in the XML that CI servers read. */
public final class JunitReport {
    private static final String SUITE = "usher test";

    private JunitReport() {}

    public static String of(List<Check> checks) {
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeStartElement("testsuite");
            xml.writeAttribute("name", SUITE);
            xml.writeAttribute("tests", String.valueOf(checks.size()));
            xml.writeAttribute("failures", String.valueOf(Check.count(checks, Check.Result.FAIL)));
            xml.writeAttribute("errors", "0");
            xml.writeAttribute("skipped", String.valueOf(Check.count(checks, Check.Result.SKIP)));
            xml.writeAttribute("time", seconds(checks.stream().map(Check::took).reduce(Duration.ZERO, Duration::plus)));
            for (Check check : checks) {
                write(xml, check);
            }
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return text + "\n";
    }

    private static void write(XMLStreamWriter xml, Check check) throws XMLStreamException {
        xml.writeCharacters("\n");
        xml.writeStartElement("testcase");
        xml.writeAttribute("classname", SUITE);
        xml.writeAttribute("name", check.name());
        xml.writeAttribute("time", seconds(check.took()));
        if (check.result() != Check.Result.PASS) {
            xml.writeEmptyElement(check.result() == Check.Result.FAIL ? "failure" : "skipped");
            xml.writeAttribute("message", check.summary());
        }
        xml.writeStartElement("system-out");
        xml.writeCharacters(check.exchanges());
        xml.writeEndElement();
        xml.writeEndElement();
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toMillis() / 1000.0);
    }
}
