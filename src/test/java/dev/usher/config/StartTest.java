package dev.usher.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.json.BadInput;
import dev.usher.testing.Hook;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartTest {
    @TempDir
    Path root;

    @Test
    void theFolderIsAppliedAtEachStart() {
        Workspace folder = new Workspace(root).withHook("http://127.0.0.1:9/");
        try (TestUsher usher = new TestUsher("--config", root.toString())) {
            String id = usher.admin().get(Hook.ACTIVATIONS).at("/items/0/id");
            folder.text("templates/hook.peb", "[]");
            usher.restart();

            assertThat(usher.admin()
                            .get(Hook.ACTIVATIONS)
                            .json()
                            .get("items")
                            .valueStream()
                            .map(item -> item.get("id").asText()))
                    .containsExactly(id);
            assertThat(Workspace.setUpOf(usher).get("templates/hook.peb").asText())
                    .isEqualTo("[]");
            assertThat(usher.folder().resolve("config-trial")).doesNotExist();
        }
    }

    @Test
    void aBadFolderStopsTheStart() {
        new Workspace(root).json("audiences/a.json", "{'name': 'A'}");
        assertThatThrownBy(() -> new TestUsher("--config", root.toString()))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining("audiences/a.json:1: rule is required");
    }

    @Test
    void nodesThatApplyAtOnceCreateEachThingOnce() {
        Workspace folder = new Workspace(root).withHook("http://127.0.0.1:9/");
        try (TestUsher first = new TestUsher(Store.POSTGRESQL);
                TestUsher second = first.peer()) {
            CompletableFuture<String> other =
                    CompletableFuture.supplyAsync(() -> folder.apply(second).succeeded());
            assertThat(folder.apply(first).succeeded() + other.join()).contains("Created: 3.", "Unchanged: 3.");
        }
    }
}
