package dev.usher.media;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ad break, ad and chapter under way. Starting one closes the one before, and an ad outside a break is ignored. */
@Stored
final class AdsAndChapters {
    private @Nullable ObjectNode adBreak;
    private @Nullable Part ad;
    private @Nullable Part chapter;
    private int breaks;
    private int adsInBreak;
    private int ads;
    private int chapters;
    private long adMs;

    private record Part(Details details, long playedMs) {
        Part plus(long ms) {
            return new Part(details, playedMs + ms);
        }

        ObjectNode started() {
            return details.xdm().deepCopy().put("isStarted", true);
        }

        ObjectNode closed(boolean completed) {
            return started().put("timePlayed", Milestone.seconds(playedMs)).put("isCompleted", completed);
        }
    }

    boolean inBreak() {
        return adBreak != null;
    }

    void playedInBreak(long ms) {
        if (ad != null) {
            ad = ad.plus(ms);
            adMs += ms;
        }
    }

    void playedContent(long ms) {
        chapter = chapter == null ? null : chapter.plus(ms);
    }

    void startBreak(Details details, long at, List<Milestone> out) {
        closeAd(false, at, out);
        adBreak = Json.object().put("index", ++breaks).setAll(details.xdm());
        adsInBreak = 0;
    }

    void closeBreak(long at, List<Milestone> out) {
        closeAd(false, at, out);
        adBreak = null;
    }

    void startAd(Details details, long at, List<Milestone> out) {
        closeAd(false, at, out);
        ads++;
        ad = new Part(Details.of(Json.object().put("podPosition", ++adsInBreak)).overlaidWith(details), 0);
        out.add(new Milestone(Milestone.Kind.AD_START, at, inItsBreak(ad.started()), details));
    }

    void closeAd(boolean completed, long at, List<Milestone> out) {
        if (ad != null) {
            out.add(new Milestone(Milestone.Kind.AD_CLOSE, at, inItsBreak(ad.closed(completed)), ad.details()));
            ad = null;
        }
    }

    private ObjectNode inItsBreak(ObjectNode advertising) {
        ObjectNode reporting = Json.object().set("advertisingDetails", advertising);
        return reporting.set(Reporting.AD_BREAK, requireNonNull(adBreak).deepCopy());
    }

    void startChapter(Details details, long at, List<Milestone> out) {
        closeChapter(false, at, out);
        chapters++;
        chapter = new Part(details, 0);
    }

    void closeChapter(boolean completed, long at, List<Milestone> out) {
        if (chapter != null) {
            out.add(new Milestone(
                    Milestone.Kind.CHAPTER_CLOSE,
                    at,
                    Json.object().set(Reporting.CHAPTER, chapter.closed(completed)),
                    chapter.details()));
            chapter = null;
        }
    }

    void writeTotals(ObjectNode details, long contentMs) {
        long total = Milestone.seconds(contentMs + adMs);
        details.put("totalTimePlayed", total)
                .put("estimatedStreams", total / 1800 + 1)
                .put("adCount", ads)
                .put("chapterCount", chapters);
    }
}
