export { GET, POST } from "@/app/v1/recommendations/exemptions/route";
