package dev.usher.console;

import dev.usher.access.Audit;
import dev.usher.http.Call;
import dev.usher.http.Reply;

/**
 * The reply to a form that worked. Its words are shown to the user and go into the audit log. A form that did not work
 * gets the usual problem reply, which {@code forms.js} puts beside the field that it names.
 */
public final class Done {
    private Done() {}

    public static Reply goTo(Call call, String url, String words) {
        return said(call, words).with("HX-Redirect", url);
    }

    public static Reply reload(Call call, String words) {
        return said(call, words).with("HX-Refresh", "true");
    }

    private static Reply said(Call call, String words) {
        Audit.describe(call, words);
        return Reply.empty(204).with("Usher-Notice", Links.encode(words));
    }
}
