package io.servicewrapper.internal.adapter.storage;

/** Reads codes, keys and times from AWS's answers. None of those holds a character that XML escapes. */
final class AwsXml {

    private AwsXml() {}

    /** The text of the first element with this name, or an empty one. */
    static String text(String xml, String element) {
        int start = xml.indexOf("<" + element + ">");
        int end = start < 0 ? -1 : xml.indexOf("</" + element + ">", start);
        return end < 0 ? "" : xml.substring(start + element.length() + 2, end).strip();
    }
}
