-- CreateTable
CREATE TABLE "Key" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "scopes" TEXT NOT NULL,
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
    "name" TEXT NOT NULL PRIMARY KEY,
    "importedAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "ImportedQuery" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "sourceName" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "place" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "lastSeenAt" DATETIME,
    "error" TEXT,
    CONSTRAINT "ImportedQuery_sourceName_fkey" FOREIGN KEY ("sourceName") REFERENCES "UsageSource" ("name") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "RecommendationRun" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "finishedAt" DATETIME NOT NULL,
    "planVersion" INTEGER NOT NULL,
    "usageCount" INTEGER NOT NULL,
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

-- CreateIndex
CREATE UNIQUE INDEX "Key_hash_key" ON "Key"("hash");

-- CreateIndex
CREATE INDEX "SegmentSample_stepMs_at_idx" ON "SegmentSample"("stepMs", "at");

-- CreateIndex
CREATE INDEX "RuleSample_stepMs_at_idx" ON "RuleSample"("stepMs", "at");

-- CreateIndex
CREATE INDEX "SeenQuery_lastSeenAt_idx" ON "SeenQuery"("lastSeenAt");

-- CreateIndex
CREATE INDEX "HarmedQuery_lastSeenAt_idx" ON "HarmedQuery"("lastSeenAt");

-- CreateIndex
CREATE INDEX "ImportedQuery_sourceName_idx" ON "ImportedQuery"("sourceName");
