package io.servicewrapper.manual;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.commonmark.node.Code;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.HtmlInline;
import org.commonmark.node.Image;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.IncludeSourceSpans;
import org.commonmark.parser.Parser;

/** A Markdown file, as its code blocks, links and headings. */
record ManualPage(Path file, Node document) {

    static final Path ROOT = Path.of(System.getProperty("project.root")).normalize();

    private static final Pattern HTML_LINK = Pattern.compile("(?:src|href)=\"([^\"]*)\"");

    /** The README, and all of docs/. */
    static List<ManualPage> all() {
        try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(Stream.of(ROOT.resolve("README.md")), files.sorted())
                    .filter(file -> file.toString().endsWith(".md"))
                    .map(ManualPage::read)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static ManualPage read(Path file) {
        try {
            Parser parser = Parser.builder()
                    .includeSourceSpans(IncludeSourceSpans.BLOCKS)
                    .build();
            return new ManualPage(file, parser.parse(Files.readString(file)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<ManualExample> examples() {
        List<ManualExample> examples = new ArrayList<>();
        for (Node node : descendants(document).toList()) {
            if (node instanceof FencedCodeBlock block) {
                examples.add(new ManualExample(toString(), line(node), block.getInfo(), block.getLiteral()));
            } else if (node instanceof IndentedCodeBlock block) {
                examples.add(new ManualExample(toString(), line(node), "", block.getLiteral()));
            }
        }
        return examples;
    }

    /** The targets of links and images, but for those that name a scheme. */
    List<String> relativeLinks() {
        return descendants(document)
                .flatMap(ManualPage::targets)
                .filter(target -> !target.matches("[a-z]+:.*"))
                .toList();
    }

    /** The anchors that GitHub gives to the headings. */
    Set<String> anchors() {
        Set<String> anchors = new LinkedHashSet<>();
        descendants(document).filter(Heading.class::isInstance).forEach(heading -> {
            String plain = descendants(heading)
                    .map(ManualPage::literal)
                    .collect(Collectors.joining())
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\p{N}_ -]", "")
                    .replace(' ', '-');
            String anchor = plain;
            for (int repeat = 1; !anchors.add(anchor); repeat++) {
                anchor = plain + "-" + repeat;
            }
        });
        return anchors;
    }

    @Override
    public String toString() {
        return file.getFileName().toString();
    }

    private static Stream<String> targets(Node node) {
        if (node instanceof Link link) {
            return Stream.of(link.getDestination());
        }
        if (node instanceof Image image) {
            return Stream.of(image.getDestination());
        }
        String html = node instanceof HtmlBlock block
                ? block.getLiteral()
                : node instanceof HtmlInline inline ? inline.getLiteral() : "";
        return HTML_LINK.matcher(html).results().map(match -> match.group(1));
    }

    private static String literal(Node node) {
        return node instanceof Text text ? text.getLiteral() : node instanceof Code code ? code.getLiteral() : "";
    }

    private static int line(Node block) {
        return block.getSourceSpans().get(0).getLineIndex() + 1;
    }

    private static Stream<Node> descendants(Node parent) {
        return Stream.iterate(parent.getFirstChild(), Objects::nonNull, Node::getNext)
                .flatMap(child -> Stream.concat(Stream.of(child), descendants(child)));
    }
}
