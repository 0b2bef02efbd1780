package dev.usher.template;

import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.io.StringReader;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Where an output stops being well-formed, by the output's own line and column. */
record Flaw(int line, int column, String message) {
    private static final Pattern JSON_PLACE = Pattern.compile("Invalid JSON at line (\\d+), column (\\d+): ");

    static Optional<Flaw> inJson(String output) {
        try {
            Json.parse(output);
            return Optional.empty();
        } catch (BadInput e) {
            Matcher place = JSON_PLACE.matcher(e.reason());
            String message =
                    "the output is not valid JSON: " + place.replaceFirst("").replaceFirst("\\.$", "")
                            + ". Check the commas between items and the quotes around values.";
            return Optional.of(
                    place.reset().find()
                            ? new Flaw(Integer.parseInt(place.group(1)), Integer.parseInt(place.group(2)), message)
                            : new Flaw(1, 1, message));
        }
    }

    static Optional<Flaw> inJsonLines(String output) {
        List<String> lines = output.lines().toList();
        return IntStream.range(0, lines.size())
                .filter(i -> !lines.get(i).isBlank())
                .mapToObj(i -> inJson(lines.get(i)).map(flaw -> new Flaw(i + 1, flaw.column, flaw.message)))
                .flatMap(Optional::stream)
                .findFirst();
    }

    static Optional<Flaw> inXml(String output) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try {
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(output));
            while (reader.hasNext()) {
                reader.next();
            }
            return Optional.empty();
        } catch (XMLStreamException e) {
            Location at = e.getLocation();
            String message = "the output is not well-formed XML: "
                    + String.valueOf(e.getMessage()).replaceFirst("(?s).*?Message: ", "")
                    + " Check that there is one root element and that every tag is closed.";
            return Optional.of(
                    at == null ? new Flaw(1, 1, message) : new Flaw(at.getLineNumber(), at.getColumnNumber(), message));
        }
    }

    int offsetIn(String output) {
        int lineStart = 0;
        for (int i = 1; i < line; i++) {
            lineStart = output.indexOf('\n', lineStart) + 1;
        }
        return Math.max(0, lineStart + column - 1);
    }
}
