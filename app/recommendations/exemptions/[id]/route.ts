export { DELETE, GET, PUT } from "@/app/v1/recommendations/exemptions/[id]/route";
