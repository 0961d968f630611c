package io.servicewrapper.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.cookbook.LargeValueSource;
import io.servicewrapper.internal.cookbook.TemplateHelper;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/**
 * Works out what the helpers that a cookbook names can make of a run's secrets. Any step may have called one, before or
 * after the value was known to be secret, and its result is as secret as its argument.
 */
final class HelperSecretDeriver {

    private static final List<TemplateHelper> HELPERS = List.of(TemplateHelper.values());

    private final Set<TemplateHelper> named = EnumSet.noneOf(TemplateHelper.class);
    private final LargeValueSource values;

    private HelperSecretDeriver(LargeValueSource values) {
        this.values = values;
    }

    /** The secrets with those that follow from them, each as {@code {name, value}}. */
    static List<JsonNode> withDerived(List<JsonNode> secrets, Run run, LargeValueSource values) {
        HelperSecretDeriver deriver = new HelperSecretDeriver(values);
        if (run.isComposed()) {
            // The text of a call that has ended is gone.
            deriver.named.addAll(HELPERS);
        }
        JsonNode cookbook = run.cookbook().document();
        deriver.noteHelpers(cookbook.path("steps"));
        deriver.noteHelpers(cookbook.path("output"));
        if (deriver.named.isEmpty()) {
            return secrets;
        }
        List<JsonNode> all = new ArrayList<>(secrets);
        for (JsonNode secret : new LinkedHashSet<>(secrets)) {
            Set<String> forms = new LinkedHashSet<>();
            deriver.addForms(secret.path("value"), forms);
            forms.forEach(form -> all.add(Json.shallowCopy(secret).put("value", form)));
        }
        return all;
    }

    private void noteHelpers(JsonNode template) {
        String text = template.stringValue("");
        if (text.contains("{{")) {
            HELPERS.stream().filter(helper -> text.contains(helper.spelling())).forEach(named::add);
        }
        template.forEach(this::noteHelpers);
    }

    private void addForms(JsonNode secret, Set<String> forms) {
        try {
            if (DescriptorFormat.isOffloaded(secret)) {
                addForms(values.open(secret), forms);
                return;
            }
            boolean file =
                    DescriptorFormat.isDescriptor(secret) || DescriptorFormat.isReference(secret.stringValue(""));
            if (file && named.contains(TemplateHelper.FILE_TO_STRING)) {
                addTextForms(values.readText(secret), forms);
            }
        } catch (FailureException noHelperCouldReadItEither) {
            return;
        }
        if (DescriptorFormat.isDescriptor(secret)) {
            return;
        }
        if (secret.isContainer()) {
            secret.forEach(part -> addForms(part, forms));
        }
        if (!Json.absent(secret) && !secret.isBoolean()) {
            addTextForms(Json.text(secret), forms);
        }
    }

    private void addTextForms(String text, Set<String> forms) {
        Set<String> made = new LinkedHashSet<>(List.of(text));
        named.forEach(helper -> made.add(helper.text(StringNode.valueOf(text))));
        made.remove("");
        forms.addAll(made);
        if (named.contains(TemplateHelper.STRING_TO_FILE)) {
            // A file is named by its hash, which would lead a reader of the record to it.
            made.forEach(form ->
                    forms.add(HexFormat.of().formatHex(StableHash.sha256().digest(form.getBytes(UTF_8)))));
        }
    }
}
