package dev.usher.embedded;

import dev.usher.simulator.Title;
import dev.usher.simulator.ViewingOptions;
import dev.usher.simulator.ViewingOptions.Api;
import dev.usher.simulator.ViewingOptions.Feature;
import dev.usher.testkit.Viewing;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;

final class KitViewing implements Viewing {
    private final KitViewer viewer;
    private final String titleId;
    private final Duration length;
    private final Set<Feature> features = EnumSet.noneOf(Feature.class);
    private String show;
    private String genre = "drama";
    private String channel = "test";
    private Duration played;

    KitViewing(KitViewer viewer, String titleId, Duration length) {
        this.viewer = viewer;
        this.titleId = titleId;
        this.length = length;
        show = titleId;
        played = length;
    }

    @Override
    public Viewing show(String name) {
        show = name;
        return this;
    }

    @Override
    public Viewing genre(String name) {
        genre = name;
        return this;
    }

    @Override
    public Viewing channel(String name) {
        channel = name;
        return this;
    }

    @Override
    public Viewing withAds() {
        features.add(Feature.ADS);
        return this;
    }

    @Override
    public Viewing withBuffering() {
        features.add(Feature.BUFFERING);
        return this;
    }

    @Override
    public Viewing stopAfter(Duration time) {
        played = time;
        return this;
    }

    @Override
    public void play() {
        if (played.isNegative() || played.compareTo(length) > 0 || played.toSeconds() > ViewingOptions.MAX_SECONDS) {
            throw new IllegalArgumentException("A viewing plays no more than its title, and at most "
                    + ViewingOptions.MAX_SECONDS / 60 + " minutes. Use a shorter title, or stopAfter.");
        }
        Title title = new Title(titleId, titleId, show, genre, channel, Math.toIntExact(length.toSeconds()));
        viewer.play(new ViewingOptions(Api.MEDIA_EDGE, title, (int) played.toSeconds(), features));
    }
}
