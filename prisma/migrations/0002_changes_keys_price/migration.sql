-- AlterTable
ALTER TABLE "Key" ADD COLUMN "segmentIds" TEXT;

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
CREATE TABLE "Price" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "perThousandSeries" REAL NOT NULL,
    "currency" TEXT NOT NULL
);

-- CreateIndex
CREATE INDEX "Change_segmentId_idx" ON "Change"("segmentId");
