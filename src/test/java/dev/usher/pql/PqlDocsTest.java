package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class PqlDocsTest {
    private static String page() throws IOException {
        return Files.readString(Path.of("docs/pql.md"));
    }

    @Test
    void everyExampleIsAConditionThatAnEmptyProfileFails() throws IOException {
        List<String> examples = Pattern.compile("(?s)```pql\n(.*?)```")
                .matcher(page())
                .results()
                .map(block -> block.group(1))
                .toList();

        assertThat(examples).isNotEmpty().allSatisfy(example -> {
            Rule.parse(example).requireCondition();
            assertThat(Viewer.blank().matches(example)).isFalse();
        });
    }

    @Test
    void everyFunctionIsDescribed() throws IOException {
        assertThat(page())
                .contains(Arrays.stream(Fn.values())
                        .filter(fn -> fn.form != Fn.Form.OPERATOR)
                        .map(fn -> fn.spelling + "(")
                        .toList());
    }
}
