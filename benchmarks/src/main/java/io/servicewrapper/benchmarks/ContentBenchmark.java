package io.servicewrapper.benchmarks;

import io.minio.GetObjectArgs;
import io.minio.MakeBucketArgs;
import io.minio.MinioClient;
import io.minio.PutObjectArgs;
import io.minio.RemoveObjectArgs;
import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;

/** A file passes from one small-heaped service to another, against an upload and a download by hand. */
final class ContentBenchmark implements Benchmark {

    private static final int MIB = 1 << 20;
    private static final int FILE_MIB = 1024;
    private static final int WARM_UP_MIB = 256;
    private static final int ROUNDS = Integer.getInteger("rounds", 3);
    private static final long PART = 32L * MIB;
    private static final String BUCKET = "baseline";
    private static final String COOKBOOK = """
            {"steps": [
              {"step_id": "give", "service": "giver", "operation": "give",
               "timeout_ms": 120000, "retry": {"max_attempts": 1}},
              {"step_id": "take", "service": "taker", "operation": "take", "input": {"file": "{{steps.give.output.file}}"},
               "timeout_ms": 120000, "retry": {"max_attempts": 1}}]}""";

    record Source(String path) {}

    record Parcel(Content file) {}

    static class Giver {
        @OperationHandler("give")
        Path give(Source source) {
            return Path.of(source.path());
        }
    }

    static class Taker {
        @OperationHandler("take")
        long take(Parcel parcel) throws IOException {
            return drain(parcel.file().openStream());
        }
    }

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        environment.service("giver", Giver.class, "-Xmx256m");
        environment.service("taker", Taker.class, "-Xmx256m");
        Workflows workflows = environment.client();
        Path warmUp = randomFile(environment.folder().resolve("warm-up.bin"), WARM_UP_MIB);
        Path file = randomFile(environment.folder().resolve("large.bin"), FILE_MIB);
        MinioClient minio = MinioClient.builder()
                .endpoint(environment.s3().url())
                .credentials(environment.s3().accessKey(), environment.s3().secretKey())
                .build();
        minio.makeBucket(MakeBucketArgs.builder().bucket(BUCKET).build());
        product(workflows, minio, warmUp);
        baseline(minio, warmUp);
        List<Double> product = new ArrayList<>();
        List<Double> baseline = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            product.add(product(workflows, minio, file));
            baseline.add(baseline(minio, file));
            System.err.printf(
                    "content: product %.0f MiB/s, baseline %.0f MiB/s%n", product.get(round), baseline.get(round));
        }
        minio.close();
        return List.of(
                BenchmarkResult.ofRounds("content: 1 GiB from one service to another", "MiB/s", product, baseline));
    }

    private static double product(Workflows workflows, MinioClient minio, Path file) throws Exception {
        long start = System.nanoTime();
        JsonNode outcome = workflows.run(COOKBOOK, new Source(file.toString())).get(5, TimeUnit.MINUTES);
        double rate = rate(file, start);
        if (outcome.path("api_output").longValue(-1) != Files.size(file)) {
            throw new IllegalStateException("The file did not arrive whole: " + outcome);
        }
        ContentResolver.Location stored = ContentResolver.parseReference(
                outcome.at("/steps/give/output/file/storage_ref").asString());
        remove(minio, stored.bucket(), stored.key());
        return rate;
    }

    /** Each side hashes the bytes as they pass, so the file is read only once. */
    private static double baseline(MinioClient minio, Path file) throws Exception {
        String key = file.getFileName().toString();
        MessageDigest sent = MessageDigest.getInstance("SHA-256");
        MessageDigest received = MessageDigest.getInstance("SHA-256");
        long start = System.nanoTime();
        try (InputStream in = new DigestInputStream(Files.newInputStream(file), sent)) {
            minio.putObject(PutObjectArgs.builder().bucket(BUCKET).object(key).stream(in, Files.size(file), PART)
                    .build());
        }
        drain(new DigestInputStream(
                minio.getObject(
                        GetObjectArgs.builder().bucket(BUCKET).object(key).build()),
                received));
        double rate = rate(file, start);
        if (!MessageDigest.isEqual(sent.digest(), received.digest())) {
            throw new IllegalStateException("The baseline downloaded other bytes than it uploaded");
        }
        remove(minio, BUCKET, key);
        return rate;
    }

    private static long drain(InputStream stream) throws IOException {
        try (stream) {
            return stream.transferTo(OutputStream.nullOutputStream());
        }
    }

    private static double rate(Path file, long start) throws IOException {
        return (double) Files.size(file) / MIB / ((System.nanoTime() - start) / 1e9);
    }

    private static void remove(MinioClient minio, String bucket, String key) throws Exception {
        minio.removeObject(RemoveObjectArgs.builder().bucket(bucket).object(key).build());
    }

    private static Path randomFile(Path file, int mebibytes) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        byte[] block = new byte[MIB];
        try (OutputStream out = Files.newOutputStream(file)) {
            for (int i = 0; i < mebibytes; i++) {
                random.nextBytes(block);
                out.write(block);
            }
        }
        return file;
    }
}
