package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.system.Jars;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A release's files prove something only while they are the ones that the release itself made. */
class ReleaseChecksumsTest {

    private static final List<Path> FOLDERS =
            List.of(ReleaseFiles.FOLDER, Jars.ROOT.resolve("wrapper-core/src/test/resources/released"));

    private static final String SHA_256 = """
            17174fc10e266e3de42a3045a5d17326fbdc56da7fb1e0c2d9e8784396596960 0.1.0/exit-codes.tsv
            f3ac5f0bac5b8c93e8aa337d6d96331fe4a53b3f59e9112f6721cabf1d7b8c30 0.1.0/flags.tsv
            f680ca6a91b917d1915a1b5c36d92f3beb1d2ce9cb3490228cfa0b6132f36ab6 0.1.0/history-answers.jsonl
            80f5c932e9c26bb87685518d9ef32d5dc2c4a89c928666b4b0235b98e7252d32 0.1.0/history.sql
            b91eaab4531fd8f87181b2de4afabd875d99150502f945eb265ec3998c8b529f 0.1.0/interrupt.tsv
            8dbf65cda2fbc7b89d2aacec12935adc9cd74c86c0557cfac2564bb74955e004 0.1.0/metrics.tsv
            5aba01425a8197b88b2364aa4cd89790ba652600163dab9556de7d546ab8fe31 0.1.0/routes.tsv
            90c3f0807941d966c7c398e16990065354aea93447f2fecb3f5bbde8fab975af 0.1.0/settings.tsv
            37ac701e9ab080cd03d19a5e9c8ab7f66f9e82c0f9ebc73d96d2efc143f8f9a4 0.1.0/variables.tsv
            ba90f4e758341b0f4cd37cbed6c970f93f39ce268253455ebc3410eb80fceee8 0.1.0/wrapper-core-api.jar
            597e60ebd968d0c92c2ada6d9590264d86661b331bd2a0fb12d71249036cbe3e 0.1.0/wrapper-dev-api.jar
            d67b0592b50aa3a590446d8b85e1e717f40323dedb34a0678df1da415ddf77d3 0.1.0-repeats.jsonl.gz
            093055128657a8e635f5d4d6df0d792d6a48001ee13a72f7e549d054ca1de105 0.1.0.jsonl.gz
            """;

    @Test
    void noFileOfAReleaseIsChangedRemovedOrLeftUnpinned() throws Exception {
        List<String> found = new ArrayList<>();
        for (Path folder : FOLDERS) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
                    String name = folder.relativize(file).toString().replace(File.separatorChar, '/');
                    found.add(HexFormat.of().formatHex(digest) + " " + name);
                }
            }
        }

        assertThat(found)
                .as("Restore a changed file from git, and mend the code. Add lines here only for a new release")
                .containsExactlyInAnyOrderElementsOf(SHA_256.lines().toList());
    }
}
