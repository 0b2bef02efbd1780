package dev.usher.importer;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** An xlsx file. A zip cannot be read from the front, so it is copied to a temporary file while it is open. */
final class Workbook {
    private static final int MAX_HELD_BYTES = 64 * 1024 * 1024;
    private static final int EXACT_DIGITS = 15;

    private Workbook() {}

    static Source open(Source.Bytes bytes, ImportOptions options) throws IOException {
        Path copy = Files.createTempFile("usher-import", ".xlsx");
        Closeable opened = () -> {};
        try (InputStream in = bytes.open();
                java.io.OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
            checkSizes(copy);
            ReadableWorkbook book = new ReadableWorkbook(copy.toFile(), new ReadingOptions(true, true));
            opened = book;
            Sheet sheet = sheet(book, options);
            return new Grid(
                    sheet.openStream()
                            .map(row -> new Grid.Cells(
                                    row.getRowNum(),
                                    row.stream().map(Workbook::value).toList())),
                    book,
                    "The sheet \"" + sheet.getName() + "\" of an xlsx file",
                    true);
        } catch (IOException | RuntimeException e) {
            opened.close();
            throw e instanceof BadInput bad
                    ? bad
                    : new BadInput(
                            "The file is a zip, but not an xlsx workbook that can be read. Save it again as xlsx or CSV.");
        } finally {
            // The open handle keeps it readable, and nothing is left behind by a crash.
            if (!copy.toFile().delete()) {
                copy.toFile().deleteOnExit();
            }
        }
    }

    /** All but the sheets is held in memory. The sizes are measured, since a zip may misstate them. */
    private static void checkSizes(Path file) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            long held = 0;
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (!entry.getName().matches("xl/(worksheets|media)/.*")) {
                    held += org.apache.commons.io.IOUtils.skip(zip.getInputStream(entry), MAX_HELD_BYTES + 1L);
                }
                if (held > MAX_HELD_BYTES || entry.getSize() > Source.MAX_UNPACKED_BYTES) {
                    throw new BadInput(
                            "The workbook holds more than 64 MB of distinct text, or 2 GB in a sheet. Save it as CSV.");
                }
            }
        }
    }

    private static Sheet sheet(ReadableWorkbook book, ImportOptions options) {
        List<Sheet> sheets = book.getSheets()
                .filter(sheet -> sheet.getVisibility() == org.dhatim.fastexcel.reader.SheetVisibility.VISIBLE)
                .toList();
        Optional<String> wanted = options.given().optionalText("sheet");
        return sheets.stream()
                .filter(sheet -> wanted.map(sheet.getName()::equalsIgnoreCase).orElse(true))
                .findFirst()
                .orElseThrow(() -> new BadInput(
                        "sheet",
                        "must be one of " + sheets.stream().map(Sheet::getName).toList()));
    }

    private static JsonNode value(@Nullable Cell cell) {
        if (cell == null || !(cell.getValue() instanceof BigDecimal stored)) {
            return Grid.cell(cell == null ? "" : cell.getText());
        }
        String format = requireNonNullElse(cell.getDataFormatString(), "").replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "");
        int formatId = requireNonNullElse(cell.getDataFormatId(), 0);
        BigDecimal number = stored.round(new MathContext(EXACT_DIGITS)).stripTrailingZeros();
        if ((formatId >= 14 && formatId <= 22) || format.matches("(?i).*[dy].*")) {
            LocalDateTime date = cell.asDate().plusNanos(500_000_000).withNano(0);
            return TextNode.valueOf(
                    date.toLocalTime().equals(LocalTime.MIDNIGHT)
                            ? date.toLocalDate().toString()
                            : date.toString());
        } else if (number.precision() - number.scale() > EXACT_DIGITS) {
            return TextNode.valueOf(String.format(Locale.ROOT, "%.14E", number));
        } else if (number.scale() > 0) {
            return Json.tree(number.doubleValue());
        }
        return TextNode.valueOf(String.format(
                Locale.ROOT, format.matches("0{2,40}") ? "%0" + format.length() + "d" : "%d", number.longValue()));
    }
}
