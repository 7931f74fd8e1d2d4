-- CreateTable
CREATE TABLE "Key" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "scopes" TEXT NOT NULL,
    "segmentIds" TEXT,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "expiresAt" TIMESTAMP(3),

    CONSTRAINT "Key_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Session" (
    "hash" TEXT NOT NULL,
    "keyId" TEXT NOT NULL,
    "expiresAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "Session_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "Change" (
    "id" SERIAL NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,
    "author" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "segmentId" TEXT,
    "summary" TEXT NOT NULL,
    "version" INTEGER,
    "added" INTEGER NOT NULL,
    "changed" INTEGER NOT NULL,
    "removed" INTEGER NOT NULL,
    "differences" TEXT,

    CONSTRAINT "Change_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "SegmentSample" (
    "at" TIMESTAMP(3) NOT NULL,
    "segmentId" TEXT NOT NULL,
    "stepMs" INTEGER NOT NULL,
    "received" INTEGER NOT NULL,
    "stored" INTEGER NOT NULL,

    CONSTRAINT "SegmentSample_pkey" PRIMARY KEY ("at","segmentId")
);

-- CreateTable
CREATE TABLE "RuleSample" (
    "segmentId" TEXT NOT NULL,
    "metric" TEXT NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,
    "stepMs" INTEGER NOT NULL,
    "received" INTEGER NOT NULL,
    "stored" INTEGER NOT NULL,

    CONSTRAINT "RuleSample_pkey" PRIMARY KEY ("segmentId","metric","at")
);

-- CreateTable
CREATE TABLE "PipelineVersion" (
    "version" INTEGER NOT NULL,
    "author" TEXT NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "text" TEXT NOT NULL,

    CONSTRAINT "PipelineVersion_pkey" PRIMARY KEY ("version")
);

-- CreateTable
CREATE TABLE "Price" (
    "id" INTEGER NOT NULL,
    "perThousandSeries" DOUBLE PRECISION NOT NULL,
    "currency" TEXT NOT NULL,

    CONSTRAINT "Price_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PlanVersion" (
    "version" INTEGER NOT NULL,
    "author" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "effectiveAt" TIMESTAMP(3),

    CONSTRAINT "PlanVersion_pkey" PRIMARY KEY ("version")
);

-- CreateTable
CREATE TABLE "RuleSetVersion" (
    "version" INTEGER NOT NULL,
    "segmentId" TEXT NOT NULL,
    "patch" TEXT NOT NULL,
    "writtenIn" INTEGER,

    CONSTRAINT "RuleSetVersion_pkey" PRIMARY KEY ("version","segmentId")
);

-- CreateTable
CREATE TABLE "SegmentVersion" (
    "version" INTEGER NOT NULL,
    "segmentId" TEXT NOT NULL,
    "definition" TEXT,

    CONSTRAINT "SegmentVersion_pkey" PRIMARY KEY ("version","segmentId")
);

-- CreateTable
CREATE TABLE "SeenQuery" (
    "id" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "firstSeenAt" TIMESTAMP(3) NOT NULL,
    "lastSeenAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "SeenQuery_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "HarmedQuery" (
    "id" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "metric" TEXT NOT NULL,
    "cause" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "firstSeenAt" TIMESTAMP(3) NOT NULL,
    "lastSeenAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "HarmedQuery_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "UsageSource" (
    "id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "readAt" TIMESTAMP(3),
    "digest" TEXT,
    "error" TEXT,

    CONSTRAINT "UsageSource_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ImportedQuery" (
    "id" SERIAL NOT NULL,
    "sourceId" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "place" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "lastSeenAt" TIMESTAMP(3),
    "error" TEXT,

    CONSTRAINT "ImportedQuery_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "RecommendationRun" (
    "id" INTEGER NOT NULL,
    "finishedAt" TIMESTAMP(3) NOT NULL,
    "planVersion" INTEGER NOT NULL,
    "inputsVersion" TEXT NOT NULL,
    "usageCount" INTEGER NOT NULL,
    "usageSince" TIMESTAMP(3),
    "metricCount" INTEGER NOT NULL,
    "seriesCount" INTEGER NOT NULL,

    CONSTRAINT "RecommendationRun_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Verdict" (
    "segmentId" TEXT NOT NULL,
    "metric" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "detail" TEXT NOT NULL,

    CONSTRAINT "Verdict_pkey" PRIMARY KEY ("segmentId","metric")
);

-- CreateTable
CREATE TABLE "RecommendationConfig" (
    "id" INTEGER NOT NULL,
    "definition" TEXT NOT NULL,

    CONSTRAINT "RecommendationConfig_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Exemption" (
    "id" TEXT NOT NULL,
    "segmentId" TEXT NOT NULL,
    "definition" TEXT NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "updatedAt" TIMESTAMP(3) NOT NULL,
    "expiresAt" TIMESTAMP(3),

    CONSTRAINT "Exemption_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "Key_hash_key" ON "Key"("hash");

-- CreateIndex
CREATE INDEX "Change_segmentId_idx" ON "Change"("segmentId");

-- CreateIndex
CREATE INDEX "SegmentSample_stepMs_at_idx" ON "SegmentSample"("stepMs", "at");

-- CreateIndex
CREATE INDEX "RuleSample_stepMs_at_idx" ON "RuleSample"("stepMs", "at");

-- CreateIndex
CREATE INDEX "SeenQuery_lastSeenAt_idx" ON "SeenQuery"("lastSeenAt");

-- CreateIndex
CREATE INDEX "HarmedQuery_lastSeenAt_idx" ON "HarmedQuery"("lastSeenAt");

-- CreateIndex
CREATE INDEX "ImportedQuery_sourceId_idx" ON "ImportedQuery"("sourceId");

-- AddForeignKey
ALTER TABLE "Session" ADD CONSTRAINT "Session_keyId_fkey" FOREIGN KEY ("keyId") REFERENCES "Key"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "RuleSetVersion" ADD CONSTRAINT "RuleSetVersion_version_fkey" FOREIGN KEY ("version") REFERENCES "PlanVersion"("version") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SegmentVersion" ADD CONSTRAINT "SegmentVersion_version_fkey" FOREIGN KEY ("version") REFERENCES "PlanVersion"("version") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ImportedQuery" ADD CONSTRAINT "ImportedQuery_sourceId_fkey" FOREIGN KEY ("sourceId") REFERENCES "UsageSource"("id") ON DELETE CASCADE ON UPDATE CASCADE;
