-- CreateTable
CREATE TABLE "Key" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "scopes" TEXT NOT NULL,
    "segmentIds" TEXT,
    "createdAt" DATETIME NOT NULL,
    "expiresAt" DATETIME
);

-- CreateTable
CREATE TABLE "Session" (
    "hash" TEXT NOT NULL PRIMARY KEY,
    "keyId" TEXT NOT NULL,
    "expiresAt" DATETIME NOT NULL,
    CONSTRAINT "Session_keyId_fkey" FOREIGN KEY ("keyId") REFERENCES "Key" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Change" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "at" DATETIME NOT NULL,
    "author" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "segmentId" TEXT,
    "summary" TEXT NOT NULL,
    "version" INTEGER,
    "added" INTEGER NOT NULL,
    "changed" INTEGER NOT NULL,
    "removed" INTEGER NOT NULL,
    "differences" TEXT
);

-- CreateTable
CREATE TABLE "SegmentSample" (
    "at" DATETIME NOT NULL,
    "segmentId" TEXT NOT NULL,
    "stepMs" INTEGER NOT NULL,
    "received" INTEGER NOT NULL,
    "stored" INTEGER NOT NULL,

    PRIMARY KEY ("at", "segmentId")
);

-- CreateTable
CREATE TABLE "RuleSample" (
    "segmentId" TEXT NOT NULL,
    "metric" TEXT NOT NULL,
    "at" DATETIME NOT NULL,
    "stepMs" INTEGER NOT NULL,
    "received" INTEGER NOT NULL,
    "stored" INTEGER NOT NULL,

    PRIMARY KEY ("segmentId", "metric", "at")
);

-- CreateTable
CREATE TABLE "PipelineVersion" (
    "version" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "author" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    "text" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "Price" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "perThousandSeries" REAL NOT NULL,
    "currency" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "PlanVersion" (
    "version" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "author" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    "effectiveAt" DATETIME
);

-- CreateTable
CREATE TABLE "RuleSetVersion" (
    "version" INTEGER NOT NULL,
    "segmentId" TEXT NOT NULL,
    "patch" TEXT NOT NULL,
    "writtenIn" INTEGER,

    PRIMARY KEY ("version", "segmentId"),
    CONSTRAINT "RuleSetVersion_version_fkey" FOREIGN KEY ("version") REFERENCES "PlanVersion" ("version") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "SegmentVersion" (
    "version" INTEGER NOT NULL,
    "segmentId" TEXT NOT NULL,
    "definition" TEXT,

    PRIMARY KEY ("version", "segmentId"),
    CONSTRAINT "SegmentVersion_version_fkey" FOREIGN KEY ("version") REFERENCES "PlanVersion" ("version") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "SeenQuery" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "query" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "firstSeenAt" DATETIME NOT NULL,
    "lastSeenAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "HarmedQuery" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "query" TEXT NOT NULL,
    "metric" TEXT NOT NULL,
    "cause" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "firstSeenAt" DATETIME NOT NULL,
    "lastSeenAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "UsageSource" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "kind" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "readAt" DATETIME,
    "digest" TEXT,
    "error" TEXT
);

-- CreateTable
CREATE TABLE "ImportedQuery" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "sourceId" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "place" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "lastSeenAt" DATETIME,
    "error" TEXT,
    CONSTRAINT "ImportedQuery_sourceId_fkey" FOREIGN KEY ("sourceId") REFERENCES "UsageSource" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "RecommendationRun" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "finishedAt" DATETIME NOT NULL,
    "planVersion" INTEGER NOT NULL,
    "inputsVersion" TEXT NOT NULL,
    "usageCount" INTEGER NOT NULL,
    "usageSince" DATETIME,
    "metricCount" INTEGER NOT NULL,
    "seriesCount" INTEGER NOT NULL
);

-- CreateTable
CREATE TABLE "Verdict" (
    "segmentId" TEXT NOT NULL,
    "metric" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "detail" TEXT NOT NULL,

    PRIMARY KEY ("segmentId", "metric")
);

-- CreateTable
CREATE TABLE "RecommendationConfig" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "definition" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "Exemption" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "segmentId" TEXT NOT NULL,
    "definition" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    "updatedAt" DATETIME NOT NULL,
    "expiresAt" DATETIME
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
