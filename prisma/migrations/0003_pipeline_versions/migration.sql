-- CreateTable
CREATE TABLE "PipelineVersion" (
    "version" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "author" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    "text" TEXT NOT NULL
);
